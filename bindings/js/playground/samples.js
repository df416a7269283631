const RDF_XML = `<?xml version="1.0"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
         xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"
         xmlns:xsd="http://www.w3.org/2001/XMLSchema#"
         xmlns:sky="http://example.org/sky#"
         xml:base="http://example.org/sky">

  <sky:Planet rdf:ID="Mars">
    <rdfs:label xml:lang="en">Mars</rdfs:label>
    <rdfs:label xml:lang="el">Άρης</rdfs:label>
    <sky:orbits rdf:resource="#Sun"/>
    <sky:year rdf:parseType="Resource">
      <sky:days rdf:datatype="http://www.w3.org/2001/XMLSchema#int">687</sky:days>
    </sky:year>
    <sky:moon>
      <sky:Moon rdf:ID="Phobos" rdfs:label="Phobos"/>
    </sky:moon>
    <sky:moon>
      <sky:Moon rdf:ID="Deimos" rdfs:label="Deimos"/>
    </sky:moon>
  </sky:Planet>

  <sky:Star rdf:ID="Sun">
    <rdfs:label xml:lang="en">Sun</rdfs:label>
    <rdfs:label xml:lang="fr">Soleil</rdfs:label>
  </sky:Star>
</rdf:RDF>
`;

const TURTLE = `PREFIX rdf:  <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX xsd:  <http://www.w3.org/2001/XMLSchema#>
PREFIX sky:  <http://example.org/sky#>

sky:Mars a sky:Planet ;
  rdfs:label "Mars"@en, "المريخ"@ar--rtl ;
  sky:moons ( sky:Phobos sky:Deimos ) .

# RDF 1.2: a statement about a statement.
sky:Pluto a sky:Planet {| sky:until 2006 |} .
`;

const TRIG = `PREFIX sky: <http://example.org/sky#>

sky:Ptolemy { sky:Sun sky:orbits sky:Earth }

sky:Copernicus {
  sky:Earth sky:orbits sky:Sun .
  sky:Moon sky:orbits sky:Earth .
}
`;

const JSON_LD = `{
  "@context": {
    "@vocab": "http://example.org/sky#",
    "sky": "http://example.org/sky#",
    "label": { "@id": "http://www.w3.org/2000/01/rdf-schema#label", "@container": "@language" },
    "orbits": { "@type": "@id" },
    "moons": { "@reverse": "orbits" }
  },
  "@id": "sky:Neptune",
  "@type": "Planet",
  "label": { "en": "Neptune", "it": "Nettuno" },
  "orbits": "sky:Sun",
  "discovered": 1846,
  "moons": [{ "@id": "sky:Triton" }, { "@id": "sky:Nereid" }]
}
`;

const HTML = `<!DOCTYPE html>
<base href="http://example.org/sky">
<title property="dc:title" lang="en">Uranus &amp; its moons</title>
<script type="application/ld+json">
  { "@context": { "@vocab": "#" }, "@id": "#Sun", "@type": "Star" }
</script>

<main vocab="#" resource="#Uranus" typeof="Planet">
  <h1 property="rdfs:label">Uranus</h1>
  <p>It was found on <time property="discovered" datetime="1781-03-13">13 March 1781</time>,
    and orbits <a property="orbits" href="#Sun">the Sun</a>.
  <ul rel="moon">
    <li about="#Titania" property="rdfs:label" content="Titania">Titania
    <li about="#Oberon" property="rdfs:label" content="Oberon">Oberon
  </ul>
</main>
`;

/** About 50 MB, made of one part many times so that it is ready at once. */
function catalogue() {
  const stars = Array.from(
    { length: 1000 },
    (_, n) => `  <sky:Star sky:name="Star ${n}">
    <sky:magnitude>${(n % 130) / 10}</sky:magnitude>
    <sky:catalogue rdf:resource="http://example.org/sky#catalogue"/>
    <rdfs:comment xml:lang="en">A made-up star, for a long document.</rdfs:comment>
  </sky:Star>\n`,
  );
  const head = RDF_XML.slice(0, RDF_XML.indexOf('  <sky:Planet'));
  return new File([head, ...Array(200).fill(new Blob(stars)), '</rdf:RDF>\n'], 'catalogue.rdf');
}

/** @type {Record<string, () => string | File>} */
export const samples = {
  'RDF/XML': () => RDF_XML,
  Turtle: () => TURTLE,
  TriG: () => TRIG,
  'JSON-LD': () => JSON_LD,
  HTML: () => HTML,
  'A mistake': () => RDF_XML.replace('"Deimos"/>\n    </sky:moon>', '"Deimos"/>\n    </sky:mood>'),
  'A million triples': catalogue,
};
