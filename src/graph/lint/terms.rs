//! The names that each closed vocabulary defines, its later versions and its extensions by the same body included.

pub(super) const RDF: &str = "\
    Alt Bag CompoundLiteral HTML JSON List PlainLiteral Property PropositionForm Seq Statement XMLLiteral \
    dirLangString direction first langRange langString language nil object predicate propositionFormObject \
    propositionFormPredicate propositionFormSubject reifies rest subject type value version";

pub(super) const RDFS: &str = "\
    Class Container ContainerMembershipProperty Datatype Literal Proposition Resource comment domain \
    isDefinedBy label member range seeAlso subClassOf subPropertyOf";

pub(super) const OWL: &str = "\
    AllDifferent AllDisjointClasses AllDisjointProperties Annotation AnnotationProperty AsymmetricProperty \
    Axiom Class DataRange DatatypeProperty DeprecatedClass DeprecatedProperty FunctionalProperty \
    InverseFunctionalProperty IrreflexiveProperty NamedIndividual NegativePropertyAssertion Nothing \
    ObjectProperty Ontology OntologyProperty ReflexiveProperty Restriction SymmetricProperty Thing \
    TransitiveProperty allValuesFrom annotatedProperty annotatedSource annotatedTarget assertionProperty \
    backwardCompatibleWith bottomDataProperty bottomObjectProperty cardinality complementOf \
    datatypeComplementOf deprecated differentFrom disjointUnionOf disjointWith distinctMembers \
    equivalentClass equivalentProperty hasKey hasSelf hasValue imports incompatibleWith intersectionOf \
    inverseOf maxCardinality maxQualifiedCardinality members minCardinality minQualifiedCardinality onClass \
    onDataRange onDatatype onProperties onProperty oneOf priorVersion propertyChainAxiom \
    propertyDisjointWith qualifiedCardinality rational real sameAs someValuesFrom sourceIndividual \
    targetIndividual targetValue topDataProperty topObjectProperty unionOf versionIRI versionInfo \
    withRestrictions";

pub(super) const SKOS: &str = "\
    Collection Concept ConceptScheme OrderedCollection altLabel broadMatch broader broaderTransitive \
    changeNote closeMatch definition editorialNote exactMatch example hasTopConcept hiddenLabel historyNote \
    inScheme mappingRelation member memberList narrowMatch narrower narrowerTransitive notation note \
    prefLabel related relatedMatch scopeNote semanticRelation topConceptOf";

pub(super) const SH: &str = "\
    AbstractResult AndConstraintComponent BlankNode BlankNodeOrIRI BlankNodeOrLiteral ByTypes \
    ClassConstraintComponent ClosedConstraintComponent ConstraintComponent DatatypeConstraintComponent Debug \
    DisjointConstraintComponent EqualsConstraintComponent ExpressionConstraintComponent Function \
    HasValueConstraintComponent IRI IRIOrLiteral InConstraintComponent Info JSConstraint \
    JSConstraintComponent JSExecutable JSFunction JSLibrary JSRule JSTarget JSTargetType JSValidator \
    LanguageInConstraintComponent LessThanConstraintComponent LessThanOrEqualsConstraintComponent Literal \
    MaxCountConstraintComponent MaxExclusiveConstraintComponent MaxInclusiveConstraintComponent \
    MaxLengthConstraintComponent MinCountConstraintComponent MinExclusiveConstraintComponent \
    MinInclusiveConstraintComponent MinLengthConstraintComponent NodeConstraintComponent NodeKind \
    NodeKindConstraintComponent NodeShape NotConstraintComponent OrConstraintComponent Parameter \
    Parameterizable PatternConstraintComponent PrefixDeclaration PropertyConstraintComponent PropertyGroup \
    PropertyShape QualifiedMaxCountConstraintComponent QualifiedMinCountConstraintComponent ResultAnnotation \
    Rule SPARQLAskExecutable SPARQLAskValidator SPARQLConstraint SPARQLConstraintComponent \
    SPARQLConstructExecutable SPARQLExecutable SPARQLFunction SPARQLRule SPARQLSelectExecutable \
    SPARQLSelectValidator SPARQLTarget SPARQLTargetType SPARQLUpdateExecutable Severity Shape ShapeClass \
    Target TargetType Trace TripleRule TripleTerm UniqueLangConstraintComponent ValidationReport \
    ValidationResult Validator Violation Warning XoneConstraintComponent alternativePath and \
    annotationProperty annotationValue annotationVarName ask class closed concat condition conforms \
    construct count datatype deactivated declare defaultValue desc description detail disjoint distinct else \
    entailment equals exists expression filterShape flags focusNode group groupConcat hasValue if \
    ignoredProperties in intersection inversePath js jsFunctionName jsLibrary jsLibraryURL labelTemplate \
    languageIn lessThan lessThanOrEquals limit max maxCount maxExclusive maxInclusive maxLength \
    maxListLength memberShape message min minCount minExclusive minInclusive minLength minListLength minus \
    name namespace node nodeByExpression nodeKind nodeValidator nodes not object offset oneOrMorePath \
    optional or order orderBy parameter path pattern predicate prefix prefixes property propertyValidator \
    qualifiedMaxCount qualifiedMinCount qualifiedValueShape qualifiedValueShapesDisjoint reificationRequired \
    reifierShape result resultAnnotation resultMessage resultPath resultSeverity returnType rootClass rule \
    select separator severity shape shapesGraph shapesGraphWellFormed singleLine someValue sourceConstraint \
    sourceConstraintComponent sourceShape sparql sparqlExpr subject subsetOf suggestedShapesGraph sum target \
    targetClass targetNode targetObjectsOf targetSubjectsOf targetWhere then this union uniqueLang \
    uniqueMembers update validator value values xone zeroOrMorePath zeroOrOnePath";

pub(super) const DCTERMS: &str = "\
    Agent AgentClass BibliographicResource Box DCMIType DDC FileFormat Frequency IMT ISO3166 ISO639-2 \
    ISO639-3 Jurisdiction LCC LCSH LicenseDocument LinguisticSystem Location LocationPeriodOrJurisdiction \
    MESH MediaType MediaTypeOrExtent MethodOfAccrual MethodOfInstruction NLM Period PeriodOfTime \
    PhysicalMedium PhysicalResource Point Policy ProvenanceStatement RFC1766 RFC3066 RFC4646 RFC5646 \
    RightsStatement SizeOrDuration Standard TGN UDC URI W3CDTF abstract accessRights accrualMethod \
    accrualPeriodicity accrualPolicy alternative audience available bibliographicCitation conformsTo \
    contributor coverage created creator date dateAccepted dateCopyrighted dateSubmitted description \
    educationLevel extent format hasFormat hasPart hasVersion identifier instructionalMethod isFormatOf \
    isPartOf isReferencedBy isReplacedBy isRequiredBy isVersionOf issued language license mediator medium \
    modified provenance publisher references relation replaces requires rights rightsHolder source spatial \
    subject tableOfContents temporal title type valid";

pub(super) const PROV: &str = "\
    Accept Activity ActivityInfluence Agent AgentInfluence Association Attribution Bundle Collection \
    Communication Contribute Contributor Copyright Create Creator Delegation Derivation Dictionary \
    DirectQueryService EmptyCollection EmptyDictionary End Entity EntityInfluence Generation Influence \
    Insertion InstantaneousEvent Invalidation KeyEntityPair Location Modify Organization Person Plan \
    PrimarySource Publish Publisher Quotation Removal Replace Revision RightsAssignment RightsHolder Role \
    ServiceDescription SoftwareAgent Start Submit Usage actedOnBehalfOf activity activityOfInfluence agent \
    agentOfInfluence alternateOf aq asInBundle atLocation atTime category component constraints contributed \
    definition derivedByInsertionFrom derivedByRemovalFrom describesService dictionary dm editorialNote \
    editorsDefinition ended endedAtTime entity entityOfInfluence generalizationOf generated \
    generatedAsDerivation generatedAtTime hadActivity hadDelegate hadDerivation hadDictionaryMember \
    hadGeneration hadInfluence hadMember hadPlan hadPrimarySource hadRevision hadRole hadUsage has_anchor \
    has_provenance has_query_service influenced influencer informed insertedKeyEntityPair invalidated \
    invalidatedAtTime inverse locationOf mentionOf n order pairEntity pairKey pingback provenanceUriTemplate \
    qualifiedAssociation qualifiedAssociationOf qualifiedAttribution qualifiedAttributionOf \
    qualifiedCommunication qualifiedCommunicationOf qualifiedDelegation qualifiedDelegationOf \
    qualifiedDerivation qualifiedDerivationOf qualifiedEnd qualifiedEndOf qualifiedForm qualifiedGeneration \
    qualifiedGenerationOf qualifiedInfluence qualifiedInfluenceOf qualifiedInsertion qualifiedInvalidation \
    qualifiedInvalidationOf qualifiedPrimarySource qualifiedQuotation qualifiedQuotationOf qualifiedRemoval \
    qualifiedRevision qualifiedSourceOf qualifiedStart qualifiedStartOf qualifiedUsage \
    qualifiedUsingActivity quotedAs removedKey revisedEntity sharesDefinitionWith specializationOf started \
    startedAtTime todo unqualifiedForm used value wasActivityOfInfluence wasAssociateFor wasAssociatedWith \
    wasAttributedTo wasDerivedFrom wasEndedBy wasGeneratedBy wasInfluencedBy wasInformedBy wasInvalidatedBy \
    wasMemberOf wasPlanOf wasPrimarySourceOf wasQuotedFrom wasRevisionOf wasRoleIn wasStartedBy wasUsedBy \
    wasUsedInDerivation";

/// XSD's datatypes, also those that RDF advises against.
pub(super) const XSD_DATATYPES: &str = "\
    ENTITIES ENTITY ID IDREF IDREFS NCName NMTOKEN NMTOKENS NOTATION Name QName anyAtomicType anySimpleType \
    anyType anyURI base64Binary boolean byte date dateTime dateTimeStamp dayTimeDuration decimal double \
    duration float gDay gMonth gMonthDay gYear gYearMonth hexBinary int integer language long \
    negativeInteger nonNegativeInteger nonPositiveInteger normalizedString positiveInteger precisionDecimal \
    short string time token unsignedByte unsignedInt unsignedLong unsignedShort yearMonthDuration";

/// OWL restricts a datatype by these.
pub(super) const XSD_FACETS: &str = "\
    assertions bounded cardinality enumeration explicitTimezone fractionDigits length maxExclusive \
    maxInclusive maxLength minExclusive minInclusive minLength numeric ordered pattern totalDigits \
    whiteSpace";
