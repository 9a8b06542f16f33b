/*
 * The tools' own parsers and writers. The input serves in turn as a command line (arguments end in
 * a newline), as a policy, as a list of paths, as the requests of --framed, and as a name and
 * comments in each kind of report.
 */
#include "harness/tool_text.h"

#include "text/frames.h"
#include "text/help.h"
#include "text/json_report.h"
#include "text/numbers.h"
#include "text/path_list.h"
#include "text/policy.h"
#include "text/sarif_report.h"
#include "text/text_report.h"

#include <errno.h>
#include <stdlib.h>
#include <strings.h>

enum {
    MOST_ARGUMENTS = 32,
    LONGEST_NAME = 300, /* more would only be slower: it is past the first growth of a buffer */
};

/* strtoull is the second opinion. Returns what follows the number, or NULL if there is none. */
static const char *skip_number(const char *text, uint64_t *number)
{
    char *rest;
    errno = 0;
    *number = strtoull(text, &rest, 10);
    return errno == 0 && text[0] >= '0' && text[0] <= '9' ? rest : NULL;
}

static void check_size(const char *text)
{
    static const char *const units[] = {"", "", "K", "KiB", "M", "MiB", "G", "GiB"};
    uint64_t number;
    uint64_t factor = 0;
    const char *unit = skip_number(text, &number);
    for (size_t i = 0; unit != NULL && i < COUNT_OF(units); i++) {
        if (strcasecmp(unit, units[i]) == 0)
            factor = UINT64_C(1) << i / 2 * 10;
    }
    uint64_t size;
    const bool fits = factor > 0 && number <= UINT64_MAX / factor;
    REQUIRE(parse_size(text, &size) == fits);
    REQUIRE(!fits || size == number * factor);
}

static void check_number(const char *text)
{
    uint64_t meant;
    uint32_t number;
    const char *rest = skip_number(text, &meant);
    const bool fits = rest != NULL && *rest == '\0' && meant <= UINT32_MAX;
    REQUIRE(parse_numbers(text, ',', 0, UINT32_MAX, &number, 1) == fits);
    REQUIRE(!fits || number == meant);
}

static void check_options(enum tool tool, char *const *given, size_t count)
{
    char **arguments = fuzz_copy(given, count * sizeof *given);
    struct options options;
    struct buffer text = {0};
    if (!parse_options(tool, arguments, count, &options, &text) ||
        !finish_options(&options, &text)) {
        REQUIRE(text.size > 0);
        require_harmless(&text, 0);
    } else {
        REQUIRE(text.size == 0 && options.input_count <= count);
        const bool has_input = options.input_count > 0 || options.files_from != NULL ||
                               options.framed || options.allow_empty;
        REQUIRE(has_input == (options.action == ACTION_RUN));
        for (unsigned code = 1; code < POLICY_SLOTS; code++)
            REQUIRE(options.policy[code] != RLG_ALLOW ||
                    rlg_describe(code)->severity >= RLG_SEVERITY_WARNING);
        put_information(&text, &options);
        REQUIRE((text.size == 0) == has_input);
    }
    buffer_free(&text);
    free(arguments);
}

static void check_policy(enum tool tool, char *const *lines, size_t count)
{
    struct options options;
    struct buffer error = {0};
    start_command_line(tool, &options);
    struct policy policy;
    policy_start(&policy, &options);
    bool is_accepted = true;
    for (size_t i = 0; i < count && is_accepted; i++) {
        const size_t size = strcspn(lines[i], "=");
        char *name = string_of((const uint8_t *)lines[i], size);
        is_accepted =
            policy_add(&policy, name, lines[i][size] ? lines[i] + size + 1 : NULL, &error);
        free(name);
    }
    policy_finish(&policy);
    REQUIRE(is_accepted == (error.size == 0));
    require_harmless(&error, 0);
    require_command_line_kept(&options);
    buffer_free(&error);
}

/* An entry that will be opened is all of its bytes; with -0, the entries add up to the list. */
static void check_list(const uint8_t *data, size_t size, bool null_separated)
{
    struct path_list *list = fuzz_allocate(sizeof *list);
    path_list_start(list, null_separated);
    size_t start = 0;
    for (size_t at = 0; at <= size; at++) {
        if (at < size ? !path_list_feed(list, data[at]) : !path_list_end(list))
            continue;
        REQUIRE(list->size <= MAX_LISTED_PATH && list->path[list->size] == '\0');
        if (list->problem == NULL) {
            REQUIRE(strlen(list->path) == list->size);
            if (null_separated)
                REQUIRE(list->size == at - start && !memcmp(list->path, data + start, list->size));
            else
                REQUIRE(list->size > 0 && strchr(list->path, '\n') == NULL);
            REQUIRE(list->encoding == LIST_BYTES || is_utf8(list->path, list->size));
        }
        start = at + 1;
    }
    REQUIRE(!null_separated || start >= size);
    free(list);
}

struct stream {
    const uint8_t *data;
    size_t size;
    size_t given;
    size_t step;      /* the most that one read gives */
    size_t frame_end; /* to read here or later would be to wait for the next request */
};

static size_t read_stream(void *user, void *bytes, size_t size)
{
    struct stream *stream = user;
    REQUIRE(size > 0 && stream->given < stream->frame_end);
    size_t count = stream->size - stream->given;
    count = count < size ? count : size;
    count = count < stream->step ? count : stream->step;
    memcpy(bytes, stream->data + stream->given, count);
    stream->given += count;
    return count;
}

/* The second opinion: returns the size of the length and newline that start `text`, or 0. */
static size_t parse_frame_header(const char *text, uint64_t *length)
{
    const size_t digits = strspn(text, "0123456789");
    errno = 0;
    *length = strtoull(text, NULL, 10);
    return digits > 0 && digits <= 20 && text[digits] == '\n' && errno == 0 ? digits + 1 : 0;
}

/* However the stream is cut into reads, it gives the same frames. Odd lengths are read past. */
static void check_frames(const uint8_t *data, size_t size, size_t step)
{
    char *text = string_of(data, size);
    struct stream stream = {(const uint8_t *)text, size, 0, step, 0};
    struct frames frames = {.read = read_stream, .stream = &stream};
    size_t at = 0;
    for (bool is_whole = true; is_whole;) {
        uint64_t expected;
        uint64_t length;
        const size_t header = parse_frame_header(text + at, &expected);
        is_whole = header > 0 && expected <= size - at - header;
        stream.frame_end = is_whole ? at + header + (size_t)expected : SIZE_MAX;
        REQUIRE(frames_read_length(&frames, &length) == (header > 0));
        if (header == 0)
            break;
        REQUIRE(length == expected);
        uint8_t *body = length % 2 == 0 && length < 1 << 20 ? fuzz_allocate((size_t)length) : NULL;
        REQUIRE(frames_read_body(&frames, body, length) == is_whole);
        if (is_whole && body != NULL)
            REQUIRE(memcmp(body, text + at + header, (size_t)length) == 0);
        at = is_whole ? stream.frame_end : at;
        free(body);
    }
    REQUIRE((frames.problem == NULL) == (at == size));
    free(text);
}

/* Each argument is also tried as a number, wherever the tools read one. */
static void check_command_line(const uint8_t *data, size_t size)
{
    char *arguments[MOST_ARGUMENTS] = {0};
    size_t count = 0;
    for (size_t at = 0; at < size && count < MOST_ARGUMENTS; count++) {
        const uint8_t *end = memchr(data + at, '\n', size - at);
        const size_t length = end != NULL ? (size_t)(end - data) - at : size - at;
        arguments[count] = string_of(data + at, length);
        check_size(arguments[count]);
        check_number(arguments[count]);
        check_frames(data + at, length + (end != NULL), SIZE_MAX);
        at += length + 1;
    }
    check_options(TOOL_VALIDATE, arguments, count);
    check_options(TOOL_CONVERT, arguments, count);
    check_policy(TOOL_VALIDATE, arguments, count);
    check_policy(TOOL_CONVERT, arguments, count);
    for (size_t i = 0; i < count; i++)
        free(arguments[i]);
}

/* The line without its strings, whose escapes must be JSON's. Only its structure is left. */
static void put_skeleton(struct buffer *skeleton, const struct buffer *json)
{
    bool in_string = false;
    for (size_t at = 0; at < json->size; at++) {
        const char c = json->data[at];
        if (c == '"') {
            in_string = !in_string;
        } else if (!in_string) {
            put_char(skeleton, c);
        } else if (c == '\\') {
            const char *escape = &json->data[++at];
            REQUIRE(*escape == '"' || *escape == '\\' ||
                    (*escape == 'u' && strspn(escape + 1, "0123456789abcdef") >= 4));
        }
    }
}

/* No name or comment may change the shape of a report, or add a line to it. */
static void check_reports(const uint8_t *data, size_t size)
{
    char *path = fuzz_copy(data, size);
    char *comment = string_of(data, size);
    struct outcome outcome = {0};
    outcome_start(&outcome, path, size);
    outcome_unreadable(&outcome, comment);
    put_bytes(&outcome.comments, comment, strlen(comment) + 1);

    struct buffer out = {0};
    struct buffer skeleton = {0};
    put_json_report(&out, &outcome, (struct json_run){.tool = TOOL_VALIDATE, .sandbox = "none"});
    require_harmless(&out, 1);
    (void)buffer_string(&out);
    put_skeleton(&skeleton, &out);
    REQUIRE(strcmp(buffer_string(&skeleton),
                   is_utf8(path, size)
                       ? "{:1,:,:null,:null,:,:,:0,:0,:0,:0,:0,:[],:,:[]}\n"
                       : "{:1,:,:,:null,:null,:,:,:0,:0,:0,:0,:0,:[],:,:[]}\n") == 0);
    out.size = 0;
    put_text_report(&out, &outcome, (struct text_style){.comments = true});
    require_harmless(&out, 2);
    const char *lines = buffer_string(&out);
    REQUIRE(strncmp(lines + strspn(lines, " "), "::", 2) != 0 && strstr(lines, "##[") == NULL);
    out.size = 0;
    skeleton.size = 0;
    put_sarif_results(&out, &outcome, &(struct options){0});
    require_harmless(&out, 1);
    (void)buffer_string(&out);
    put_skeleton(&skeleton, &out);
    REQUIRE(strcmp(buffer_string(&skeleton), ",\n{:,:0,:,:{:},:[{:{:{:},:{:1}}}],:{:}}") == 0);

    outcome.failure = STATUS_OUTPUT_FAILED;
    put_bytes(&outcome.failure_message, data, size);
    outcome_add_output(&outcome, comment, (struct output){.width = 1, .height = 1});
    out.size = 0;
    put_text_outputs(&out, &outcome);
    put_text_failure(&out, &outcome);
    require_harmless(&out, 2);
    out.size = 0;
    put_json_report(&out, &outcome, (struct json_run){TOOL_CONVERT, "seccomp", true, true, true});
    require_harmless(&out, 1);

    outcome_free(&outcome);
    buffer_free(&skeleton);
    buffer_free(&out);
    free(comment);
    free(path);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_command_line(data, size);
    check_list(data, size, false);
    check_list(data, size, true);
    check_frames(data, size, 3);
    check_frames(data, size, SIZE_MAX);
    check_reports(data, size < LONGEST_NAME ? size : LONGEST_NAME);
    return 0;
}
