/* The report for people, in the manner of a compiler. */
#ifndef RLG_TOOLS_TEXT_REPORT_H
#define RLG_TOOLS_TEXT_REPORT_H

#include "core/outcome.h"

struct text_style {
    bool colour;
    bool bytes;    /* show the bytes around each finding */
    bool comments; /* show a Utah file's comments */
    bool notes;    /* also show the notes that do not reject the file */
};

void put_text_findings(struct buffer *out, const struct outcome *outcome, struct text_style style);

/* The findings, then one line with the verdict. */
void put_text_report(struct buffer *out, const struct outcome *outcome, struct text_style style);

#endif
