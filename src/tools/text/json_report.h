/* The report for programs. docs/report.schema.json describes it. */
#ifndef RLG_TOOLS_JSON_REPORT_H
#define RLG_TOOLS_JSON_REPORT_H

#include "text/outcome.h"

/* What a report says about the run, and not about its input. */
struct json_run {
    enum tool tool;
    const char *sandbox;
    bool is_without_files;
    bool cleans;
    bool fixes;
};

/* Writes one object and a newline. */
void put_json_report(struct buffer *out, const struct outcome *outcome, struct json_run run);

#endif
