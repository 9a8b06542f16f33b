/* The report as a SARIF 2.1.0 log. It is written in parts, so that no run is held in memory. */
#ifndef RLG_TOOLS_SARIF_REPORT_H
#define RLG_TOOLS_SARIF_REPORT_H

#include "text/outcome.h"

/* Writes all that comes before the results, with a rule for each code. */
void put_sarif_start(struct buffer *out);

/*
 * A known input has no results, and notes have one only with -v. Each result starts with a comma.
 * The caller must leave out the first comma of the log.
 */
void put_sarif_results(struct buffer *out, const struct outcome *outcome,
                       const struct options *options);

void put_sarif_end(struct buffer *out, enum status status);

#endif
