#include "run/policy_file.h"

#include "system/console.h"

#if RLG_POLICY
#include "text/path_list.h"
#include "text/policy.h"

#include <errno.h>
#include <ini.h>
#include <stdio.h>

enum {
    MAX_POLICY_BYTES = 1024 * 1024
};

static const char blanks[] = " \t\v\f";

struct reading {
    FILE *file;
    struct path_list lines; /* splits the file, in any encoding that a list of paths may have */
    uint64_t line_number;
    bool has_value; /* the current line has more than a name */
    struct policy policy;
    struct buffer *values;
    struct buffer error;
    bool has_failed;
};

static char *refuse_line(struct reading *reading, const char *reason)
{
    put_string(&reading->error, reason);
    reading->has_failed = true;
    return NULL;
}

/* Returns the next line that is not empty; or NULL, at the end and after an error. */
static char *next_line(struct reading *reading)
{
    struct path_list *lines = &reading->lines;
    for (bool is_complete = false; !is_complete;) {
        reading->line_number = lines->separators + 1;
        const int byte = getc(reading->file);
        if (byte != EOF && lines->position == MAX_POLICY_BYTES)
            return refuse_line(reading, "the file is too large for a policy");
        is_complete = byte != EOF ? path_list_feed(lines, (uint8_t)byte) : path_list_end(lines);
        if (byte == EOF && !is_complete)
            return NULL;
    }
    if (lines->problem != NULL)
        return refuse_line(reading, "this is not a line of text; save the file as UTF-8");
    /* Otherwise a comment would swallow the options that follow it. */
    if (strchr(lines->path, '\r') != NULL)
        return refuse_line(reading, "a line must end in LF or CRLF, not in CR alone");
    return lines->path;
}

/* Returns the size of the line without its comment, and without the blanks before that. */
static size_t size_of_setting(const char *line)
{
    size_t size = 0;
    for (size_t at = 0; line[at] != '\0'; at++) {
        const bool starts_word = at == 0 || size < at;
        if (starts_word && (line[at] == '#' || line[at] == ';'))
            break;
        if (strchr(blanks, line[at]) == NULL)
            size = at + 1;
    }
    return size;
}

/*
 * Gives inih its next line, in a form that every build of it reads alike. The line has no indent,
 * which would continue the value before it. It fits the buffer, or inih would split it in two. A
 * name that stands alone gets an "=".
 */
static char *give_line(char *buffer, int capacity, void *stream)
{
    struct reading *reading = stream;
    const char *line = reading->has_failed ? NULL : next_line(reading);
    if (line == NULL)
        return NULL;
    line += strspn(line, blanks);
    const size_t size = size_of_setting(line);
    if (size + sizeof "=\r\n" > (size_t)capacity)
        return refuse_line(reading, "the line is too long; split a list by repeating its option");
    if (line[0] == '[')
        return refuse_line(reading, "a policy has no sections");
    reading->has_value = strcspn(line, "=:") < size;
    (void)snprintf(buffer, (size_t)capacity, "%.*s%s\n", (int)size, line,
                   size > 0 && !reading->has_value ? "=" : "");
    return buffer;
}

static int take_setting(void *user, const char *section, const char *name, const char *value)
{
    struct reading *reading = user;
    (void)section;
    char *kept = NULL;
    if (reading->has_value) {
        kept = reading->values->data + reading->values->size;
        put_bytes(reading->values, value, strlen(value) + 1);
    }
    reading->has_failed = !policy_add(&reading->policy, name, kept, &reading->error);
    return !reading->has_failed;
}

static enum status parse_policy(FILE *file, struct options *options, struct buffer *values)
{
    struct reading reading = {.file = file, .values = values};
    path_list_start(&reading.lines, false);
    policy_start(&reading.policy, options);
    const int result = ini_parse_stream(give_line, &reading, take_setting, &reading);
    policy_finish(&reading.policy);
    enum status status = STATUS_VALID;
    if (ferror(file)) {
        print_error(options->tool, options->policy_file, strerror(errno));
        status = STATUS_UNREADABLE;
    } else if (reading.has_failed) {
        print_line_error(options->tool, options->policy_file, reading.line_number,
                         buffer_string(&reading.error));
        status = STATUS_USAGE;
    } else if (result != 0) {
        print_error(options->tool, options->policy_file, "each line must be name or name = value");
        status = STATUS_USAGE;
    } else if (!reading.policy.has_option) {
        /* A failed copy leaves such a file, which must not turn the checks off. */
        print_error(options->tool, options->policy_file, "the policy has no option for this tool");
        status = STATUS_USAGE;
    }
    buffer_free(&reading.error);
    return status;
}

enum status read_policy_file(struct options *options, struct buffer *values)
{
    /* The values must never move. As UTF-8, text takes less than twice its size in UTF-16. */
    FILE *file = buffer_reserve(values, UINT64_C(2) * MAX_POLICY_BYTES)
                     ? fopen(options->policy_file, "re")
                     : NULL;
    if (file == NULL) {
        print_error(options->tool, options->policy_file, strerror(errno));
        return STATUS_UNREADABLE;
    }
    const enum status status = parse_policy(file, options, values);
    (void)fclose(file);
    return status;
}
#else
enum status read_policy_file(struct options *options, struct buffer *values)
{
    (void)values;
    print_error(options->tool, NULL, "this build has no --policy (RLG_POLICY was off)");
    return STATUS_USAGE;
}
#endif
