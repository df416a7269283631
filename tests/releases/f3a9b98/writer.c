/* Tests of the writer's C interface. They are also compiled as C++. */
#include <rdfpush.h>
#include <stdio.h>
#include <string.h>

#define CHECK(condition) check((condition), #condition, __LINE__)
#define OK(call) CHECK((call) == RDFPUSH_OK)
#define FAILS(call, status, name) CHECK((call) == (status) && !strcmp(error()->code, (name)))
#define RDF "http://www.w3.org/1999/02/22-rdf-syntax-ns#"

static int failures;
static rdfpush_writer *writer;
static char output[65536];
static size_t used;

static void check(bool holds, const char *condition, int line) {
    if (!holds) {
        fprintf(stderr, "line %d: not %s\noutput: %s\n", line, condition, output);
        failures++;
    }
}

static const rdfpush_error *error(void) { return rdfpush_writer_get_error(writer); }

/* Stops the writer if it has any data. */
// cppcheck-suppress [constParameter, constParameterCallback]
static int on_output(void *data, const void *bytes, size_t length) {
    CHECK(length > 0);
    if (data || used + length >= sizeof output) {
        CHECK(rdfpush_writer_flush(writer) == RDFPUSH_BAD_CALL);
        CHECK(rdfpush_writer_free(writer) == RDFPUSH_BAD_CALL);
        return RDFPUSH_STOP;
    }
    memcpy(output + used, bytes, length);
    output[used += length] = 0;
    return RDFPUSH_CONTINUE;
}

static void start(const char *format) {
    OK(rdfpush_writer_free(writer));
    writer = rdfpush_writer_new();
    output[used = 0] = 0;
    OK(rdfpush_writer_set_output_callback(writer, on_output, NULL));
    OK(rdfpush_writer_set_format(writer, format));
}

static rdfpush_text text(const char *string) {
    rdfpush_text result = {string, string ? strlen(string) : 0};
    return result;
}

static rdfpush_term term(rdfpush_term_kind kind, const char *value) {
    rdfpush_term result = {kind, RDFPUSH_NO_DIRECTION, text(value), text(NULL), text(NULL), NULL};
    return result;
}

static rdfpush_term iri(const char *value) { return term(RDFPUSH_IRI, value); }

static rdfpush_term literal(const char *datatype, const char *language) {
    rdfpush_term result = term(RDFPUSH_LITERAL, "a");
    result.datatype = text(datatype);
    result.language = text(language);
    return result;
}

static rdfpush_status put(const rdfpush_term *s, const rdfpush_term *p, const rdfpush_term *o,
                          const rdfpush_term *g) {
    const rdfpush_statement statement = {s, p, o, g};
    return rdfpush_writer_write(writer, &statement);
}

// cppcheck-suppress passedByValue
static rdfpush_status put_object(rdfpush_term object) {
    const rdfpush_term node = iri("e:n");
    return put(&node, &node, &object, NULL);
}

// cppcheck-suppress [constParameter, constParameterCallback]
static int on_statement(void *data, const rdfpush_statement *statement, rdfpush_locator *locator) {
    (void)data;
    (void)locator;
    OK(rdfpush_writer_write(writer, statement));
    return RDFPUSH_CONTINUE;
}

static void convert(const char *input, const char *from, const char *to, bool pretty) {
    rdfpush_parser *parser = rdfpush_new();
    OK(rdfpush_set_format(parser, from));
    OK(rdfpush_set_lenient(parser, true));
    OK(rdfpush_set_statement_callback(parser, on_statement, NULL));
    OK(rdfpush_set_blank_node_scope(parser, 0));
    char copy[4096];
    snprintf(copy, sizeof copy, "%.4000s", input);
    start(to);
    OK(rdfpush_writer_set_pretty(writer, pretty));
    OK(rdfpush_feed(parser, copy, strlen(copy)));
    OK(rdfpush_finish(parser));
    OK(rdfpush_writer_finish(writer));
    OK(rdfpush_free(parser));
}

static void test_round_trips(void) {
    const char *triple = "<http://e/s> <http://e/p> \"\\\"<&\xc3\xa9\\n\"@en-gb .\n";
    for (size_t i = 0; rdfpush_format_name(i / 2); i++) {
        const char *name = rdfpush_format_name(i / 2);
        if (!strcmp(name, "html") || !strcmp(name, "rdfa-xml")) {
            rdfpush_writer *refusing = rdfpush_writer_new();
            CHECK(rdfpush_writer_set_format(refusing, name) == RDFPUSH_BAD_ARGUMENT);
            OK(rdfpush_writer_free(refusing));
            continue;
        }
        convert(triple, "nquads", rdfpush_format_name(i / 2), i % 2);
        convert(output, rdfpush_format_name(i / 2), "nquads", false);
        CHECK(!strcmp(output, triple));
    }
    const char *quads = "_:s <e:p> <<( <e:a> <e:b> <<( _:c <e:d> \"\\u0000\"@ar--rtl )>> )>> _:g .\n"
                        "<e:%zz> <e:p> \"kept by a lenient parser\"@toolongtobeone .\n";
    convert(quads, "nquads", "nquads", false);
    CHECK(!strcmp(output, quads));
}

static void test_terms(void) {
    const rdfpush_term node = iri("e:n"), blank = term(RDFPUSH_BLANK_NODE, "b");
    const rdfpush_term string = literal(NULL, NULL);
    start("nquads");
    FAILS(put_object(iri("e:a> <e:b")), RDFPUSH_REFUSED, "invalid-iri");
    CHECK(error()->position.line == 0 && strstr(error()->message, "the object"));
    FAILS(put_object(iri(NULL)), RDFPUSH_REFUSED, "relative-iri");
    FAILS(put_object(literal("e:a>", NULL)), RDFPUSH_REFUSED, "invalid-iri");
    FAILS(put_object(literal(NULL, "en .")), RDFPUSH_REFUSED, "invalid-language");
    FAILS(put_object(literal("e:t", "en")), RDFPUSH_REFUSED, "langstring-datatype");
    FAILS(put_object(literal(RDF "langString", NULL)), RDFPUSH_REFUSED, "langstring-datatype");
    FAILS(put(&string, &node, &node, NULL), RDFPUSH_REFUSED, "inexpressible");
    FAILS(put(&node, &blank, &node, NULL), RDFPUSH_REFUSED, "inexpressible");
    FAILS(put(&node, &node, &node, &string), RDFPUSH_REFUSED, "inexpressible");
    FAILS(put(&node, &node, NULL, NULL), RDFPUSH_BAD_ARGUMENT, "bad-argument");
    FAILS(rdfpush_writer_write(writer, NULL), RDFPUSH_BAD_ARGUMENT, "bad-argument");
    FAILS(put_object(term(RDFPUSH_LITERAL, "\xff")), RDFPUSH_BAD_ARGUMENT, "bad-argument");
    FAILS(put_object(term((rdfpush_term_kind)0, "e:n")), RDFPUSH_BAD_ARGUMENT, "bad-argument");

    rdfpush_term odd = string;
    odd.direction = RDFPUSH_RTL;
    FAILS(put_object(odd), RDFPUSH_REFUSED, "invalid-direction");
    odd.direction = (rdfpush_direction)3;
    FAILS(put_object(odd), RDFPUSH_BAD_ARGUMENT, "bad-argument");
    odd = term(RDFPUSH_TRIPLE_TERM, NULL);
    FAILS(put_object(odd), RDFPUSH_BAD_ARGUMENT, "bad-argument");
    const rdfpush_statement cycle = {&node, &node, &odd, NULL}, named = {&node, &node, &node, &node};
    odd.triple = &cycle;
    FAILS(put_object(odd), RDFPUSH_REFUSED, "limit-exceeded");
    FAILS(put(&odd, &node, &node, NULL), RDFPUSH_REFUSED, "inexpressible");
    odd.triple = &named;
    FAILS(put_object(odd), RDFPUSH_BAD_ARGUMENT, "bad-argument");

    OK(put_object(string));
    OK(put_object(literal(NULL, "EN")));
    OK(put_object(term(RDFPUSH_BLANK_NODE, "a b")));
    OK(put_object(term(RDFPUSH_BLANK_NODE, "odd-612062")));
    OK(rdfpush_writer_flush(writer));
    CHECK(!strcmp(output, "<e:n> <e:n> \"a\" .\n<e:n> <e:n> \"a\"@en .\n"
                          "<e:n> <e:n> _:odd-612062 .\n<e:n> <e:n> _:odd-odd-612062 .\n"));
}

static void test_options(void) {
    const rdfpush_term s = iri("http://a/s"), p = iri("http://b/p"), o = iri("http://c/o");
    start("turtle");
    FAILS(put(&s, &p, &o, &s), RDFPUSH_REFUSED, "inexpressible");
    CHECK(strstr(error()->hint, "--merge-graphs") != NULL);
    FAILS(rdfpush_writer_set_merge_graphs(writer, true), RDFPUSH_BAD_CALL, "bad-call");

    start("turtle");
    FAILS(rdfpush_writer_set_format(writer, "n4"), RDFPUSH_BAD_ARGUMENT, "bad-argument");
    FAILS(rdfpush_writer_set_format(writer, NULL), RDFPUSH_BAD_ARGUMENT, "bad-argument");
    FAILS(rdfpush_writer_set_prefix(writer, "b", "b>"), RDFPUSH_BAD_ARGUMENT, "invalid-iri");
    FAILS(rdfpush_writer_set_relative_to(writer, "a"), RDFPUSH_BAD_ARGUMENT, "invalid-iri");
    OK(rdfpush_writer_set_merge_graphs(writer, true));
    OK(rdfpush_writer_set_relative_to(writer, "http://a/"));
    OK(rdfpush_writer_set_prefix(writer, "b", "http://b/"));
    OK(rdfpush_writer_offer_prefix(writer, text("no good"), text("http://c/")));
    OK(rdfpush_writer_offer_prefix(writer, text("c"), text("http://c/")));
    OK(put(&s, &p, &o, &s));
    OK(rdfpush_writer_finish(writer));
    CHECK(strstr(output, "<s> b:p c:o .\n") && !strstr(output, "no good"));
    FAILS(put_object(o), RDFPUSH_BAD_CALL, "finished");
    FAILS(rdfpush_writer_finish(writer), RDFPUSH_BAD_CALL, "finished");

    start("turtle");
    OK(rdfpush_writer_set_pretty(writer, true));
    OK(rdfpush_writer_set_max_kept_size(writer, 0));
    rdfpush_status status = put_object(o);
    FAILS(status == RDFPUSH_OK ? put_object(s) : status, RDFPUSH_REFUSED, "limit-exceeded");
    CHECK(strstr(error()->hint, "--max-kept-size") != NULL);
}

static void test_output(void) {
    start("nquads");
    CHECK(error() == NULL && rdfpush_writer_get_error(NULL) == NULL);
    CHECK(rdfpush_writer_finish(NULL) == RDFPUSH_BAD_ARGUMENT);
    OK(rdfpush_writer_set_output_callback(writer, NULL, NULL));
    FAILS(put_object(iri("e:o")), RDFPUSH_BAD_CALL, "bad-call");
    OK(rdfpush_writer_set_output_callback(writer, on_output, &failures));
    OK(put_object(iri("e:o")));
    FAILS(rdfpush_writer_flush(writer), RDFPUSH_STOPPED, "io");
    FAILS(put_object(iri("e:o")), RDFPUSH_STOPPED, "io");
    FAILS(rdfpush_writer_finish(writer), RDFPUSH_STOPPED, "io");
}

int main(void) {
    test_round_trips();
    test_terms();
    test_options();
    test_output();
    OK(rdfpush_writer_free(writer));
    printf("%d failures\n", failures);
    return failures != 0;
}
