#include "options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rleguard/rleguard.h"
#include "text/escape.h"
#include "text/numbers.h"
#include "text/outcome.h"

enum {
    MOST_FILES = 100000
};

static const char help[] =
    "Usage: rle-generate [OPTION]... -o DIR\n"
    "Writes sound and flawed run-length images to test a decoder with, the pixels\n"
    "that they mean, and a list of them in DIR/manifest.jsonl.\n"
    "\n"
    "  -o, --output DIR   A new or empty directory.\n"
    "      --format LIST  Only these formats, with commas between them.\n"
    "      --seed N       The same seed gives the same files. The default is 0.\n"
    "      --sound N      Sound files of each format. The default is 20.\n"
    "      --flawed N     Files of each format for each code. The default is 4.\n"
    "  -h, --help         Print this help.\n"
    "      --version      Print the version.\n"
    "\n"
    "Formats:\n"
#define LINE(number, ID, id, name, ...) "  " name "\n"
    RLG_FORMAT_TABLE(LINE, LINE);

_Noreturn void fail(int status, const char *subject, const char *problem)
{
    struct buffer safe = {0};
    put_escaped_string(&safe, subject);
    (void)fprintf(stderr, "rle-generate: %s: %s\n%s", buffer_string(&safe), problem,
                  status == STATUS_USAGE ? "Try 'rle-generate --help'.\n" : "");
    buffer_free(&safe);
    exit(status);
}

static _Noreturn void inform(const char *text)
{
    if (fputs(text, stdout) == EOF || fflush(stdout) != 0)
        fail(STATUS_OUTPUT_FAILED, "standard output", "cannot be written");
    exit(0);
}

static uint32_t read_number(const char *flag, const char *text, uint32_t most)
{
    uint32_t number;
    if (parse_numbers(text, ',', 0, most, &number, 1))
        return number;
    char problem[64];
    (void)snprintf(problem, sizeof problem, "needs a number from 0 to %lu", (unsigned long)most);
    fail(STATUS_USAGE, flag, problem);
}

static uint64_t read_formats(char *list)
{
    uint64_t formats = 0;
    for (const char *name; (name = strsep(&list, ",")) != NULL;) {
        rlg_format format = RLG_FORMAT_RLE_DIB;
        while (rlg_format_name(format) != NULL && strcmp(rlg_format_name(format), name) != 0)
            format++;
        if (rlg_format_name(format) == NULL)
            fail(STATUS_USAGE, name[0] != '\0' ? name : "''", "unknown format");
        formats |= RLG_FORMAT_BIT(format);
    }
    return formats;
}

struct request read_command_line(int argc, char **argv)
{
    enum {
        FORMAT = 256,
        SEED,
        SOUND,
        FLAWED,
        VERSION
    };
    static const struct option flags[] = {
        {"output", required_argument, NULL, 'o'},    {"format", required_argument, NULL, FORMAT},
        {"seed", required_argument, NULL, SEED},     {"sound", required_argument, NULL, SOUND},
        {"flawed", required_argument, NULL, FLAWED}, {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, VERSION},     {0},
    };
    struct request request = {.sound = 20, .flawed = 4};
    /* The plus keeps the arguments in their order, so `at` is the one being read. */
    for (int at = 1, flag; (flag = getopt_long(argc, argv, "+:o:h", flags, NULL)) != -1;
         at = optind) {
        if (flag == 'o')
            request.folder = optarg;
        else if (flag == FORMAT)
            request.formats |= read_formats(optarg);
        else if (flag == SEED)
            request.seed = read_number("--seed", optarg, UINT32_MAX);
        else if (flag == SOUND)
            request.sound = read_number("--sound", optarg, MOST_FILES);
        else if (flag == FLAWED)
            request.flawed = read_number("--flawed", optarg, MOST_FILES);
        else if (flag == 'h' || flag == VERSION)
            inform(flag == 'h' ? help : "rle-generate " RLG_VERSION "\n");
        else
            fail(STATUS_USAGE, argv[at], flag == ':' ? "needs a value" : "unknown option");
    }
    if (optind < argc)
        fail(STATUS_USAGE, argv[optind], "not an option; name the directory with -o");
    if (request.folder == NULL || request.folder[0] == '\0')
        fail(STATUS_USAGE, "-o", "a directory must be named");
    if (request.formats == 0)
        request.formats = UINT64_MAX;
    return request;
}
