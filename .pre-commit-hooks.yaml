- id: rdfpush-fmt
  name: rdfpush fmt
  description: Lay out Turtle and TriG in one style, and keep the comments.
  entry: rdfpush fmt
  language: rust
  files: '(?i)\.(ttl|trig)$'

- id: rdfpush-check
  name: rdfpush check
  description: Refuse RDF that has a fault or a warning.
  entry: rdfpush check --deny-warnings
  language: rust
  files: '(?i)\.(ttl|trig|nt|nq|rdf|rdfs|owl|jsonld)$'
