/* Tests of the C interface. They are also compiled as C++. */
#include <rdfpush.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check((condition), #condition, __LINE__)
#define SAME(actual, expected) same((actual), (expected), __LINE__)
#define RDF "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='e:'>"
#define STRING "^http://www.w3.org/2001/XMLSchema#string"

static int failures;
static rdfpush_parser *parser;
/* What the callbacks were given, as text. */
static char seen[32768];

static void check(bool holds, const char *condition, int line) {
    if (!holds) {
        fprintf(stderr, "line %d: not %s\n", line, condition);
        failures++;
    }
}

static void same(const char *actual, const char *expected, int line) {
    if (!actual || strcmp(actual, expected) != 0) {
        fprintf(stderr, "line %d: %s\nexpected: %s\n", line, actual ? actual : "NULL", expected);
        failures++;
    }
}

static void note(const char *text) {
    size_t used = strlen(seen);
    snprintf(seen + used, sizeof seen - used, "%s", text);
}

static void note_text(const char *mark, rdfpush_text text) {
    CHECK(text.data != NULL);
    if (text.length)
        note(mark);
    for (size_t i = 0; i < text.length; i++) {
        const char one[2] = {text.data[i], 0};
        note(one[0] ? one : "\\0");
    }
}

static void note_statement(const rdfpush_statement *statement) {
    const rdfpush_term *terms[] = {statement->subject, statement->predicate, statement->object,
                                   statement->graph};
    note("(");
    for (int i = 0; i < 4 && terms[i]; i++) {
        const rdfpush_term *term = terms[i];
        note(i ? " " : "");
        note(term->kind == RDFPUSH_BLANK_NODE ? "_:" : term->kind == RDFPUSH_LITERAL ? "'" : "");
        note_text("", term->value);
        note_text("^", term->datatype);
        note_text("@", term->language);
        note(term->direction == RDFPUSH_LTR ? ">" : term->direction == RDFPUSH_RTL ? "<" : "");
        CHECK((term->kind == RDFPUSH_TRIPLE_TERM) == (term->triple != NULL));
        if (term->triple)
            note_statement(term->triple);
    }
    note(")");
}

// cppcheck-suppress [constParameter, constParameterCallback]
static int on_statement(void *data, const rdfpush_statement *statement, rdfpush_locator *locator) {
    (void)locator;
    CHECK(data == seen);
    note_statement(statement);
    return RDFPUSH_CONTINUE;
}

// cppcheck-suppress [constParameter, constParameterCallback]
static void on_prefix(void *data, rdfpush_text name, rdfpush_text iri) {
    CHECK(data == &failures);
    note_text("", name);
    note_text("=", iri);
}

// cppcheck-suppress [constParameter, constParameterCallback]
static void on_diagnostic(void *data, const rdfpush_error *diagnostic) {
    CHECK(data == &parser);
    CHECK(diagnostic->position.line == 1 && diagnostic->message[0]);
    CHECK(rdfpush_free(parser) == RDFPUSH_BAD_CALL);
    note(diagnostic->severity == RDFPUSH_WARNING   ? "warning:"
         : diagnostic->severity == RDFPUSH_SKIPPED ? "skipped:"
                                                   : "?");
    note(diagnostic->code);
}

static void start(const char *format) {
    CHECK(rdfpush_free(parser) == RDFPUSH_OK);
    parser = rdfpush_new();
    seen[0] = 0;
    CHECK(rdfpush_set_statement_callback(parser, on_statement, seen) == RDFPUSH_OK);
    CHECK(rdfpush_set_diagnostic_callback(parser, on_diagnostic, &parser) == RDFPUSH_OK);
    CHECK(rdfpush_set_format(parser, format) == RDFPUSH_OK);
}

static rdfpush_status feed(const char *text) { return rdfpush_feed(parser, text, strlen(text)); }

/* Each byte is fed from a block that is then freed, so valgrind sees any pointer kept into it. */
static rdfpush_status parse(const char *text) {
    for (; *text; text++) {
        char *byte = (char *)malloc(1);
        if (!byte)
            abort();
        *byte = *text;
        rdfpush_status status = rdfpush_feed(parser, byte, 1);
        free(byte);
        if (status != RDFPUSH_OK)
            return status;
    }
    return rdfpush_finish(parser);
}

static const char *code(void) {
    const rdfpush_error *error = rdfpush_get_error(parser);
    return error ? error->code : NULL;
}

static void test_formats(void) {
    const char *xml = RDF "<r:Description r:about='e:s'><e:p r:resource='e:o'/></r:Description></r:RDF>";
    const char *const cases[][3] = {{"rdfxml", xml, "rdfxml"},
                                    {"ntriples", "<e:s> <e:p> <e:o> .\n", "nquads"},
                                    {"nquads", "<e:s> <e:p> <e:o> .\n", "nquads"},
                                    {"turtle", "@prefix : <e:> . :s :p :o .", "trig"},
                                    {"trig", "@prefix : <e:> . { :s :p :o }", "trig"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        SAME(rdfpush_format_name(i), cases[i][0]);
        for (int recognise = 0; recognise < 2; recognise++) {
            start(recognise ? NULL : cases[i][0]);
            CHECK((rdfpush_get_format(parser) == NULL) == recognise);
            CHECK(parse(cases[i][1]) == RDFPUSH_OK);
            SAME(seen, "(e:s e:p e:o)");
            SAME(rdfpush_get_format(parser), cases[i][recognise ? 2 : 0]);
            CHECK(code() == NULL);
        }
    }
    for (int is_xml = 0; is_xml < 2; is_xml++) {
        start(is_xml ? "rdfa-xml" : "html");
        CHECK(rdfpush_set_extract(parser, "rdfa") == RDFPUSH_OK);
        CHECK(parse("<a about='e:s' rel='e:p' href='e:o'/>") == RDFPUSH_OK);
        SAME(seen, "(e:s e:p e:o)");
    }
    CHECK(rdfpush_format_name(SIZE_MAX) == NULL);
    SAME(rdfpush_format_from_extension("TTL"), "turtle");
    SAME(rdfpush_format_from_media_type("application/rdf+xml; charset=utf-8"), "rdfxml");
    CHECK(!rdfpush_format_from_extension("owl") && !rdfpush_format_from_extension(NULL));
    CHECK(!rdfpush_format_from_media_type("\xff") && !rdfpush_format_from_media_type(NULL));
}

static void test_terms(void) {
    start("trig");
    rdfpush_set_prefix_callback(parser, on_prefix, &failures);
    CHECK(parse("@prefix e: <e:> . e:g { _:s e:p 'a\\u0000b', ''^^e:t, 'c'@ar--rtl, 'd'@en--ltr }"
                "_:g { e:s e:p <<( _:a e:q <<( e:b e:r 'e'@en )>> )>> } e:s e:p e:o .") == RDFPUSH_OK);
    SAME(seen, "e=e:(_:s e:p 'a\\0b" STRING " e:g)(_:s e:p '^e:t e:g)"
               "(_:s e:p 'c^http://www.w3.org/1999/02/22-rdf-syntax-ns#dirLangString@ar< e:g)"
               "(_:s e:p 'd^http://www.w3.org/1999/02/22-rdf-syntax-ns#dirLangString@en> e:g)"
               "(e:s e:p (_:a e:q (e:b e:r "
               "'e^http://www.w3.org/1999/02/22-rdf-syntax-ns#langString@en)) _:g)(e:s e:p e:o)");
}

/* The document fails by default, and gives `expected` once the flag is set to `value`. */
static void test_flag(rdfpush_status (*set)(rdfpush_parser *, bool), bool value, const char *format,
                      const char *document, const char *expected) {
    start(format);
    CHECK(set(parser, !value) == RDFPUSH_OK);
    CHECK(parse(document) == RDFPUSH_BAD_INPUT);
    start(format);
    CHECK(set(parser, value) == RDFPUSH_OK);
    CHECK(parse(document) == RDFPUSH_OK);
    SAME(seen, expected);
}

static void test_options(void) {
    test_flag(rdfpush_set_lenient, true, "rdfxml", RDF "<r:Description r:about='e:a b' e:p=''/></r:RDF>",
              "warning:invalid-iri(e:a%20b e:p '" STRING ")");
    test_flag(rdfpush_set_skip_errors, true, "ntriples", "<e:%> <e:p> <e:o> .\n<e:s> <e:p> <e:o> .\n",
              "skipped:invalid-iri(e:s e:p e:o)");
    test_flag(rdfpush_set_embedded, true, "rdfxml",
              "<svg>text" RDF "<r:Description r:about='e:s' e:p=''/></r:RDF></svg>", "(e:s e:p '" STRING ")");
    start("rdfxml");
    CHECK(rdfpush_set_embedded(parser, true) == RDFPUSH_OK);
    CHECK(rdfpush_set_separate_blank_nodes(parser, true) == RDFPUSH_OK);
    CHECK(rdfpush_set_blank_node_scope(parser, 0) == RDFPUSH_OK);
    CHECK(parse("<a>" RDF "<e:T r:nodeID='n'/></r:RDF>" RDF "<e:T r:nodeID='n'/></r:RDF></a>") == RDFPUSH_OK);
    CHECK(strstr(seen, "(_:n ") && strstr(seen, "(_:g0_1_n "));
    test_flag(rdfpush_set_check_iris, false, "ntriples", "<e:%> <e:p> <e:o> .", "(e:% e:p e:o)");
    test_flag(rdfpush_set_check_language_tags, false, "ntriples", "<e:s> <e:p> \"\"@abcdefghi .",
              "(e:s e:p '^http://www.w3.org/1999/02/22-rdf-syntax-ns#langString@abcdefghi)");
    test_flag(rdfpush_set_check_unique_ids, false, "rdfxml",
              RDF "<r:Description xml:base='e:/' r:ID='a'/><r:Description xml:base='e:/' r:ID='a'/></r:RDF>", "");

    start("turtle");
    CHECK(rdfpush_set_base_iri(parser, "e:/old/") == RDFPUSH_OK);
    CHECK(rdfpush_set_base_iri(parser, "e:/") == RDFPUSH_OK);
    CHECK(rdfpush_set_encoding(parser, "latin1") == RDFPUSH_OK);
    CHECK(parse("<s> <p> <\xe9> .") == RDFPUSH_OK);
    SAME(seen, "(e:/s e:/p e:/\xc3\xa9)");

    start("turtle");
    CHECK(rdfpush_set_limit(parser, "max-depth", 1) == RDFPUSH_OK);
    CHECK(parse("[ <e:p> [ <e:p> [ <e:p> 1 ] ] ] .") == RDFPUSH_BAD_INPUT);
    SAME(code(), "limit-exceeded");

    char labels[3][128];
    for (int i = 0; i < 3; i++) {
        start("turtle");
        CHECK(rdfpush_set_blank_node_scope(parser, i < 2 ? 7 : 8) == RDFPUSH_OK);
        CHECK(rdfpush_set_keep_blank_node_labels(parser, false) == RDFPUSH_OK);
        CHECK(parse("_:a <e:p> <e:o> .") == RDFPUSH_OK);
        snprintf(labels[i], sizeof labels[i], "%.127s", seen);
    }
    SAME(labels[0], labels[1]);
    CHECK(strcmp(labels[0], labels[2]) != 0);
}

static void test_errors(void) {
    start("ntriples");
    CHECK(feed("<e:s> <e:p> <e:o> .\n<e:%> <e:p> <e:o> .\n") == RDFPUSH_BAD_INPUT);
    SAME(seen, "(e:s e:p e:o)");
    CHECK(feed(" ") == RDFPUSH_BAD_INPUT && rdfpush_finish(parser) == RDFPUSH_BAD_INPUT);
    const rdfpush_error *error = rdfpush_get_error(parser);
    SAME(error->code, "invalid-iri");
    CHECK(error->severity == RDFPUSH_FATAL);
    CHECK(error->position.byte == 20 && error->position.line == 2 && error->position.column == 1);
    CHECK(strstr(error->message, "e:%") && strstr(error->hint, "--"));

    start("rdfxml");
    CHECK(feed(RDF "<e:A") == RDFPUSH_OK && rdfpush_finish(parser) == RDFPUSH_BAD_INPUT);

    start("turtle");
    CHECK(rdfpush_finish(parser) == RDFPUSH_OK && feed(" ") == RDFPUSH_BAD_CALL);
    SAME(code(), "finished");
}

static void test_arguments(void) {
    rdfpush_position position;
    CHECK(rdfpush_feed(NULL, "", 0) == RDFPUSH_BAD_ARGUMENT);
    CHECK(rdfpush_finish(NULL) == RDFPUSH_BAD_ARGUMENT);
    CHECK(rdfpush_set_lenient(NULL, true) == RDFPUSH_BAD_ARGUMENT);
    CHECK(rdfpush_get_position(NULL, &position) == RDFPUSH_BAD_ARGUMENT);
    CHECK(!rdfpush_get_error(NULL) && !rdfpush_get_format(NULL));
    CHECK(rdfpush_locator_position(NULL).line == 0);

    start("turtle");
    const char *const bad[] = {"no such thing", "\xff", NULL};
    for (int i = 0; i < 3; i++) {
        CHECK(rdfpush_set_base_iri(parser, bad[i]) == RDFPUSH_BAD_ARGUMENT);
        SAME(code(), i ? "bad-argument" : "invalid-iri");
        CHECK(rdfpush_get_error(parser)->position.line == 0);
        CHECK(rdfpush_set_encoding(parser, bad[i]) == RDFPUSH_BAD_ARGUMENT);
        CHECK(rdfpush_set_limit(parser, bad[i], 1) == RDFPUSH_BAD_ARGUMENT);
    }
    CHECK(rdfpush_set_format(parser, "\xff") == RDFPUSH_BAD_ARGUMENT);
    SAME(rdfpush_get_error(parser)->message, "the format is not UTF-8");
    CHECK(rdfpush_set_format(parser, "yaml") == RDFPUSH_BAD_ARGUMENT);
    CHECK(strstr(rdfpush_get_error(parser)->hint, "turtle") != NULL);
    CHECK(rdfpush_feed(parser, NULL, 1) == RDFPUSH_BAD_ARGUMENT);
    CHECK(rdfpush_feed(parser, "", SIZE_MAX) == RDFPUSH_BAD_ARGUMENT);
    CHECK(rdfpush_get_position(parser, NULL) == RDFPUSH_BAD_ARGUMENT);
    CHECK(rdfpush_get_position(parser, &position) == RDFPUSH_OK && position.line == 1);

    /* None of that has changed or started the parser. */
    CHECK(rdfpush_set_statement_callback(parser, NULL, NULL) == RDFPUSH_OK);
    CHECK(rdfpush_feed(parser, NULL, 0) == RDFPUSH_OK);
    CHECK(rdfpush_set_lenient(parser, true) == RDFPUSH_BAD_CALL);
    CHECK(parse("<e:s> a <e:o> .\n") == RDFPUSH_OK);
    SAME(seen, "");
    SAME(rdfpush_get_format(parser), "turtle");
    CHECK(rdfpush_get_position(parser, &position) == RDFPUSH_OK && position.byte == 16);
}

static int reenter(void *data, const rdfpush_statement *statement, rdfpush_locator *locator) {
    rdfpush_position *position = (rdfpush_position *)data;
    CHECK(feed("<e:x> <e:x> <e:x> .\n") == RDFPUSH_BAD_CALL);
    CHECK(rdfpush_finish(parser) == RDFPUSH_BAD_CALL);
    CHECK(rdfpush_free(parser) == RDFPUSH_BAD_CALL);
    CHECK(rdfpush_set_lenient(parser, true) == RDFPUSH_BAD_CALL);
    CHECK(rdfpush_get_position(parser, position) == RDFPUSH_BAD_CALL);
    SAME(code(), "bad-call");
    SAME(rdfpush_get_format(parser), "ntriples");

    rdfpush_parser *other = rdfpush_new();
    CHECK(rdfpush_feed(other, "<e:s> a 1 .", 11) == RDFPUSH_OK);
    CHECK(rdfpush_free(other) == RDFPUSH_OK);

    note_statement(statement);
    *position = rdfpush_locator_position(locator);
    return position->line == 2 ? RDFPUSH_STOP : RDFPUSH_CONTINUE;
}

static void test_reentry_and_stop(void) {
    rdfpush_position position = {0, 0, 0};
    start("ntriples");
    rdfpush_set_statement_callback(parser, reenter, &position);
    CHECK(feed("<e:a> <e:p> <e:o> .\n  <e:b> <e:p> <e:o> .\n<e:c> <e:p> <e:o> .\n") == RDFPUSH_STOPPED);
    SAME(code(), "stopped");
    CHECK(rdfpush_finish(parser) == RDFPUSH_STOPPED);
    SAME(seen, "(e:a e:p e:o)(e:b e:p e:o)");
    CHECK(position.byte == 22 && position.line == 2 && position.column == 3);
}

#define REMOTE "{\"@context\": \"e:terms\", \"@id\": \"e:s\", \"p\": {\"@id\": \"e:o\"}}"
#define TERMS "{\"@context\": {\"@vocab\": \"e:\"}}"

static rdfpush_status supply(const char *text) { return rdfpush_supply_context(parser, text, strlen(text)); }

static void test_jsonld_options(void) {
    test_flag(rdfpush_set_streaming, false, "jsonld",
              "{\"@id\": \"e:s\", \"e:p\": {\"@id\": \"e:o\"}, \"@context\": {}}", "(e:s e:p e:o)");

    start(NULL);
    CHECK(rdfpush_set_remote_context(parser, NULL, "", 0) == RDFPUSH_BAD_ARGUMENT);
    CHECK(rdfpush_set_remote_context(parser, "e:terms", TERMS, strlen(TERMS)) == RDFPUSH_OK);
    CHECK(parse(REMOTE) == RDFPUSH_OK);
    SAME(seen, "(e:s e:p e:o)");
    SAME(rdfpush_get_format(parser), "jsonld");

    start("jsonld");
    CHECK(rdfpush_set_expand_context(parser, NULL, 1) == RDFPUSH_BAD_ARGUMENT);
    CHECK(rdfpush_set_expand_context(parser, TERMS, strlen(TERMS)) == RDFPUSH_OK);
    CHECK(rdfpush_set_rdf_direction(parser, "up") == RDFPUSH_BAD_ARGUMENT);
    CHECK(strstr(rdfpush_get_error(parser)->hint, "compound-literal") != NULL);
    CHECK(rdfpush_get_error(parser)->spec_code == NULL);
    CHECK(rdfpush_set_rdf_direction(parser, "i18n-datatype") == RDFPUSH_OK);
    CHECK(parse("{\"@id\": \"e:s\", \"p\": {\"@value\": \"a\", \"@direction\": \"rtl\"}}") == RDFPUSH_OK);
    SAME(seen, "(e:s e:p 'a^https://www.w3.org/ns/i18n#_rtl)");

    start("jsonld");
    CHECK(rdfpush_set_processing_mode(parser, "json-ld-1.0") == RDFPUSH_OK);
    CHECK(parse("{\"@context\": {\"@version\": 1.1}}") == RDFPUSH_BAD_INPUT);
    SAME(rdfpush_get_error(parser)->spec_code, "processing mode conflict");
}

static void test_pause(void) {
    CHECK(!rdfpush_get_needed_context(NULL));
    start("jsonld");
    CHECK(supply(TERMS) == RDFPUSH_BAD_CALL && rdfpush_set_lenient(parser, false) == RDFPUSH_OK);
    CHECK(feed("[" REMOTE) == RDFPUSH_OK);
    const char *url = rdfpush_get_needed_context(parser);
    CHECK(feed("," REMOTE "]") == RDFPUSH_OK);
    CHECK(rdfpush_supply_context(parser, NULL, 1) == RDFPUSH_BAD_ARGUMENT);
    CHECK(rdfpush_refuse_context(parser, NULL) == RDFPUSH_BAD_ARGUMENT);
    SAME(url, "e:terms");
    CHECK(supply("{\"@context\": \"e:more\"}") == RDFPUSH_OK);
    SAME(rdfpush_get_needed_context(parser), "e:more");
    SAME(seen, "");
    CHECK(supply(TERMS) == RDFPUSH_OK && !rdfpush_get_needed_context(parser));
    CHECK(supply(TERMS) == RDFPUSH_BAD_CALL && rdfpush_finish(parser) == RDFPUSH_OK);
    SAME(seen, "(e:s e:p e:o)(e:s e:p e:o)");

    start("ndjsonld");
    const char *relative = "{\"@context\": \"more\"}";
    CHECK(feed(REMOTE) == RDFPUSH_OK);
    CHECK(rdfpush_supply_context_from(parser, "e:/v2/terms", relative, strlen(relative)) == RDFPUSH_OK);
    SAME(rdfpush_get_needed_context(parser), "e:/v2/more");

    for (int refuse = 0; refuse < 2; refuse++) {
        start("jsonld");
        CHECK(feed(REMOTE) == RDFPUSH_OK);
        CHECK((refuse ? rdfpush_refuse_context(parser, "offline") : rdfpush_finish(parser)) == RDFPUSH_BAD_INPUT);
        CHECK(!rdfpush_get_needed_context(parser) && supply(TERMS) == RDFPUSH_BAD_INPUT);
        const rdfpush_error *error = rdfpush_get_error(parser);
        SAME(error->spec_code, "loading remote context failed");
        CHECK(strstr(error->message, "e:terms") != NULL);
        CHECK(refuse ? strstr(error->message, "offline") : strstr(error->hint, "rdfpush_supply_context"));
    }

    start("jsonld");
    CHECK(rdfpush_set_limit(parser, "max-held-size", 2000) == RDFPUSH_OK);
    rdfpush_status status = feed("[" REMOTE);
    SAME(rdfpush_get_needed_context(parser), "e:terms");
    for (int i = 0; i < 100 && status == RDFPUSH_OK; i++)
        status = feed("," REMOTE);
    SAME(code(), "limit-exceeded");
}

// cppcheck-suppress [constParameter, constParameterCallback]
static int count_and_pause(void *data, const rdfpush_statement *statement, rdfpush_locator *locator) {
    (void)statement;
    ++*(int *)data;
    rdfpush_locator_pause(locator);
    return RDFPUSH_CONTINUE;
}

/* Parses `text` a budget at a time, and gives the number of calls. */
static int parse_within(const char *text, size_t budget) {
    int calls = 0;
    rdfpush_status status;
    do {
        size_t taken = 0;
        status = rdfpush_feed_some(parser, text, strlen(text), budget, &taken);
        text += taken;
        calls++;
    } while (status == RDFPUSH_MORE);
    CHECK(status == RDFPUSH_OK && !*text);
    do {
        status = rdfpush_finish_some(parser, budget);
        calls++;
    } while (status == RDFPUSH_MORE);
    CHECK(status == RDFPUSH_OK);
    return calls;
}

static void test_budget(void) {
    static int count;
    const char *text = "<e:s> <e:p> <e:a>, <e:b>, <e:c> .";
    start("turtle");
    CHECK(rdfpush_feed_some(parser, "", 0, 1, NULL) == RDFPUSH_BAD_ARGUMENT);
    CHECK(parse_within(text, 4) > 3);
    SAME(seen, "(e:s e:p e:a)(e:s e:p e:b)(e:s e:p e:c)");

    start("turtle");
    CHECK(rdfpush_set_statement_callback(parser, count_and_pause, &count) == RDFPUSH_OK);
    CHECK(parse_within(text, 1000000) > 2);
    CHECK(count == 3);

    start("turtle");
    CHECK(rdfpush_set_limit(parser, "max-output-allowance", 10) == RDFPUSH_OK);
    CHECK(rdfpush_set_limit(parser, "max-output-ratio", 0) == RDFPUSH_OK);
    CHECK(parse(text) == RDFPUSH_BAD_INPUT);
    CHECK(strstr(rdfpush_get_error(parser)->hint, "rdfpush_set_limit(\"max-output-") != NULL);
}

static void test_reset_and_counts(void) {
    uint64_t skipped = 9, warnings = 9;
    start("ntriples");
    CHECK(rdfpush_set_skip_errors(parser, true) == RDFPUSH_OK);
    CHECK(rdfpush_set_diagnostic_callback(parser, NULL, NULL) == RDFPUSH_OK);
    CHECK(parse("<e:s> <e:p> oops .\n<e:s> <e:p> oops .\n") == RDFPUSH_OK);
    CHECK(rdfpush_get_fault_counts(parser, &skipped, &warnings) == RDFPUSH_OK);
    CHECK(skipped == 2 && warnings == 0);
    CHECK(rdfpush_reset(parser) == RDFPUSH_OK);
    seen[0] = 0;
    CHECK(parse("<e:s> <e:p> <e:o> .\n") == RDFPUSH_OK);
    SAME(seen, "(e:s e:p e:o)");
    CHECK(rdfpush_get_fault_counts(parser, &skipped, NULL) == RDFPUSH_OK);
    CHECK(skipped == 0);
}

static void test_abandoning(void) {
    start("rdfxml");
    CHECK(feed(RDF "<r:Description r:about='e:s'><e:p>half a lit") == RDFPUSH_OK);
    CHECK(rdfpush_free(parser) == RDFPUSH_OK);
    parser = NULL;
    SAME(seen, "");
}

int main(void) {
    test_formats();
    test_terms();
    test_options();
    test_errors();
    test_arguments();
    test_reentry_and_stop();
    test_jsonld_options();
    test_pause();
    test_budget();
    test_reset_and_counts();
    test_abandoning();
    printf("%d failures\n", failures);
    return failures != 0;
}
