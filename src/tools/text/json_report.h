/* The report for programs. docs/report.schema.json describes it. */
#ifndef RLG_TOOLS_JSON_REPORT_H
#define RLG_TOOLS_JSON_REPORT_H

#include "text/outcome.h"

/* Writes one object and a newline. */
void put_json_report(struct buffer *out, const struct outcome *outcome, const char *sandbox);

#endif
