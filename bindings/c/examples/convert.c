/* Converts standard input, in any syntax, to the one that is named: convert turtle < in.rdf */
#include <rdfpush.h>
#include <stdio.h>

static int on_output(void *file, const void *bytes, size_t length) {
    return fwrite(bytes, 1, length, file) == length ? RDFPUSH_CONTINUE : RDFPUSH_STOP;
}

static int on_statement(void *writer, const rdfpush_statement *statement, rdfpush_locator *locator) {
    (void)locator;
    return rdfpush_writer_write(writer, statement) == RDFPUSH_OK ? RDFPUSH_CONTINUE : RDFPUSH_STOP;
}

static void on_prefix(void *writer, rdfpush_text name, rdfpush_text iri) {
    rdfpush_writer_offer_prefix(writer, name, iri);
}

static void parse(rdfpush_parser *parser) {
    char chunk[4096];
    size_t length;
    while ((length = fread(chunk, 1, sizeof chunk, stdin)) > 0)
        if (rdfpush_feed(parser, chunk, length) != RDFPUSH_OK)
            return;
    rdfpush_finish(parser);
}

int main(int argc, char **argv) {
    rdfpush_parser *parser = rdfpush_new();
    rdfpush_writer *writer = rdfpush_writer_new();
    rdfpush_set_statement_callback(parser, on_statement, writer);
    rdfpush_set_prefix_callback(parser, on_prefix, writer);
    rdfpush_writer_set_output_callback(writer, on_output, stdout);
    rdfpush_writer_set_pretty(writer, true);
    if (rdfpush_writer_set_format(writer, argc > 1 ? argv[1] : "trig") == RDFPUSH_OK) {
        parse(parser);
        rdfpush_writer_finish(writer);
    }

    /* If the writer has stopped the parser, it is the one that knows why. */
    const rdfpush_error *error = rdfpush_writer_get_error(writer);
    if (!error)
        error = rdfpush_get_error(parser);
    if (error)
        fprintf(stderr, "error[%s]: %s\n", error->code, error->message);
    int failed = error || ferror(stdin) || fflush(stdout) != 0;
    rdfpush_writer_free(writer);
    rdfpush_free(parser);
    return failed;
}
