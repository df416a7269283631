/*
 * Parses standard input on a libuv loop, and prints each statement as soon as it has arrived.
 *
 *     cc uv_print.c -o uv_print $(pkg-config --cflags --libs rdfpush libuv)
 *     ./uv_print [FORMAT [BASE]] < document
 *
 * It parses a little on each turn of the loop, so no input can hold up the other handles.
 * SIGINT or SIGTERM abandons the document. The exit status is 0 when done, 1 for a fault in the
 * data, 2 for a wrong call or an I/O failure, and 3 when abandoned.
 */
#define _GNU_SOURCE /* uv.h needs more of POSIX than strict C99 shows. */

#include <inttypes.h>
#include <rdfpush.h>
#include <signal.h>
#include <stdio.h>
#include <uv.h>

/* About a millisecond of work. */
#define BUDGET 65536

typedef struct {
    uv_loop_t loop;
    union uv_any_handle input;
    uv_fs_t file_read;
    uv_idle_t idle;
    uv_signal_t interrupt, terminate;
    rdfpush_parser *parser;
    bool is_file, at_eof, ended;
    /* The part of the buffer that the parser has not taken. */
    size_t start, length;
    int exit_status;
    char buffer[16384];
} app;

static void print_text(const char *before, rdfpush_text text, const char *after) {
    fputs(before, stdout);
    for (size_t i = 0; i < text.length; i++) {
        unsigned char c = (unsigned char)text.data[i];
        if (c < 0x20 || c == '"' || c == '\\')
            printf("\\u%04X", c);
        else
            putchar(c);
    }
    fputs(after, stdout);
}

static void print_terms(const rdfpush_statement *statement);

static void print_term(const rdfpush_term *term) {
    switch (term->kind) {
    case RDFPUSH_IRI:
        print_text("<", term->value, ">");
        break;
    case RDFPUSH_BLANK_NODE:
        print_text("_:", term->value, "");
        break;
    case RDFPUSH_LITERAL:
        print_text("\"", term->value, "\"");
        if (term->language.length == 0)
            print_text("^^<", term->datatype, ">");
        else
            print_text("@", term->language, "");
        if (term->direction != RDFPUSH_NO_DIRECTION)
            fputs(term->direction == RDFPUSH_LTR ? "--ltr" : "--rtl", stdout);
        break;
    case RDFPUSH_TRIPLE_TERM:
        fputs("<<( ", stdout);
        print_terms(term->triple);
        fputs(")>>", stdout);
        break;
    }
    putchar(' ');
}

static void print_terms(const rdfpush_statement *statement) {
    print_term(statement->subject);
    print_term(statement->predicate);
    print_term(statement->object);
    if (statement->graph)
        print_term(statement->graph);
}

static int on_statement(void *data, const rdfpush_statement *statement, rdfpush_locator *locator) {
    (void)data;
    (void)locator;
    print_terms(statement);
    puts(".");
    return RDFPUSH_CONTINUE;
}

static void report(void *data, const rdfpush_error *error) {
    (void)data;
    if (error->position.line)
        fprintf(stderr, "%" PRIu64 ":%" PRIu64 ": ", error->position.line, error->position.column);
    fprintf(stderr, "%s[%s]: %s\n", error->severity == RDFPUSH_WARNING ? "warning" : "error",
            error->code, error->message);
    if (error->hint)
        fprintf(stderr, "hint: %s\n", error->hint);
}

static void close_handle(uv_handle_t *handle, void *unused) {
    (void)unused;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

/* With every handle closed, the loop returns. */
static void end(app *self, int exit_status) {
    self->ended = true;
    self->exit_status = exit_status;
    uv_walk(&self->loop, close_handle, NULL);
}

static void read_chunk(app *self);

/* Runs once on each turn of the loop, for as long as the parser has work. */
static void on_idle(uv_idle_t *idle) {
    app *self = idle->loop->data;
    size_t taken = 0;
    rdfpush_status status = self->at_eof ? rdfpush_finish_some(self->parser, BUDGET)
                                         : rdfpush_feed_some(self->parser, self->buffer + self->start,
                                                             self->length, BUDGET, &taken);
    self->start += taken;
    self->length -= taken;
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("cannot write the output");
        end(self, 2);
    } else if (status < 0) {
        report(NULL, rdfpush_get_error(self->parser));
        end(self, 1);
    } else if (status == RDFPUSH_OK && self->at_eof) {
        end(self, 0);
    } else if (status == RDFPUSH_OK) {
        uv_idle_stop(idle);
        read_chunk(self);
    }
}

/* Takes the result of a read: a length, UV_EOF or another error. */
static void take(app *self, ssize_t result) {
    if (result < 0 && result != UV_EOF) {
        fprintf(stderr, "cannot read the input: %s\n", uv_strerror((int)result));
        end(self, 2);
        return;
    }
    self->at_eof = result == UV_EOF;
    self->start = 0;
    self->length = self->at_eof ? 0 : (size_t)result;
    uv_idle_start(&self->idle, on_idle);
}

/* Nothing is read until the parser has taken a whole chunk, so one buffer serves every read. */
static void on_alloc(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer) {
    app *self = handle->loop->data;
    (void)suggested;
    *buffer = uv_buf_init(self->buffer, sizeof self->buffer);
}

static void on_stream_read(uv_stream_t *stream, ssize_t result, const uv_buf_t *buffer) {
    (void)buffer;
    uv_read_stop(stream);
    take(stream->loop->data, result);
}

static void on_file_read(uv_fs_t *request) {
    app *self = request->loop->data;
    ssize_t result = request->result;
    uv_fs_req_cleanup(request);
    if (!self->ended)
        take(self, result == 0 ? UV_EOF : result);
}

static void read_chunk(app *self) {
    uv_buf_t buffer = uv_buf_init(self->buffer, sizeof self->buffer);
    int error = self->is_file
                    ? uv_fs_read(&self->loop, &self->file_read, 0, &buffer, 1, -1, on_file_read)
                    : uv_read_start(&self->input.stream, on_alloc, on_stream_read);
    if (error)
        take(self, error);
}

/* Pipes, sockets and terminals are streams to libuv. Files are not. */
static void read_input(app *self) {
    uv_handle_type type = uv_guess_handle(0);
    int error;
    if (type != UV_NAMED_PIPE && type != UV_TCP && type != UV_TTY) {
        self->is_file = true;
        read_chunk(self);
        return;
    }
    if (type == UV_TTY)
        error = uv_tty_init(&self->loop, &self->input.tty, 0, 1);
    else if (!(error = uv_pipe_init(&self->loop, &self->input.pipe, 0)))
        error = uv_pipe_open(&self->input.pipe, 0);
    if (error)
        take(self, error);
    else
        read_chunk(self);
}

static void on_signal(uv_signal_t *handle, int number) {
    app *self = handle->loop->data;
    rdfpush_position position;
    (void)number;
    if (rdfpush_get_position(self->parser, &position) == RDFPUSH_OK)
        fprintf(stderr, "abandoned on line %" PRIu64 "\n", position.line);
    end(self, 3);
}

int main(int argc, char **argv) {
    static app self;
    if (uv_loop_init(&self.loop) != 0)
        return 2;
    self.loop.data = &self;

    self.parser = rdfpush_new();
    rdfpush_set_statement_callback(self.parser, on_statement, NULL);
    rdfpush_set_diagnostic_callback(self.parser, report, NULL);
    if ((argc > 1 && rdfpush_set_format(self.parser, argv[1]) != RDFPUSH_OK) ||
        (argc > 2 && rdfpush_set_base_iri(self.parser, argv[2]) != RDFPUSH_OK)) {
        report(NULL, rdfpush_get_error(self.parser));
        end(&self, 2);
    } else {
        uv_signal_init(&self.loop, &self.interrupt);
        uv_signal_start(&self.interrupt, on_signal, SIGINT);
        uv_signal_init(&self.loop, &self.terminate);
        uv_signal_start(&self.terminate, on_signal, SIGTERM);
        uv_idle_init(&self.loop, &self.idle);
        read_input(&self);
    }

    uv_run(&self.loop, UV_RUN_DEFAULT);
    uv_loop_close(&self.loop);
    rdfpush_free(self.parser);
    return self.exit_status;
}
