/* Common formats that rleguard does not check, so that a finding can say what a file is. */
#ifndef RLG_API_FOREIGN_H
#define RLG_API_FOREIGN_H

#include "core/report.h"

/* Reports `code` for a file of none of our formats, and names the format if its magic is known. */
//@ requires is_code(code) && is_reader(input); assigns FINDINGS(walk);
bool rlg_report_foreign(struct walk *walk, rlg_code code, struct reader input);

#endif
