/* For a build without RLG_BASELINE, or without the digests that a baseline needs. */
#include "run/baseline_file.h"

#include "system/console.h"

enum status open_baseline_file(const struct options *options, FILE **file)
{
    *file = NULL;
    print_error(options->tool, NULL,
                "this build has no --baseline (RLG_BASELINE or RLG_SHA256 was off)");
    return STATUS_USAGE;
}

enum status read_baseline_file(const struct options *options, FILE *file, struct baseline *baseline)
{
    (void)options;
    (void)file;
    (void)baseline;
    return STATUS_USAGE;
}
