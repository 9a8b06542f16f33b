/* For a build without RLG_BASELINE, or without the digests that a baseline needs. */
#include "validate/baseline_file.h"

#include "system/console.h"

enum status open_baseline_file(const char *path, FILE **file)
{
    (void)path;
    *file = NULL;
    print_error(TOOL_VALIDATE, NULL,
                "this build has no --baseline (RLG_BASELINE or RLG_SHA256 was off)");
    return STATUS_USAGE;
}

enum status read_baseline_file(const char *path, FILE *file, struct baseline *baseline)
{
    (void)path;
    (void)file;
    (void)baseline;
    return STATUS_USAGE;
}
