<svg xmlns="http://www.w3.org/2000/svg"><r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="u:"><e:Picture r:about="u:a" e:title="kettle"/></r:RDF></svg>
