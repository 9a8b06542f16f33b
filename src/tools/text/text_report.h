/* The report for people, in the manner of a compiler. */
#ifndef RLG_TOOLS_TEXT_REPORT_H
#define RLG_TOOLS_TEXT_REPORT_H

#include "text/outcome.h"

#define FIX_ADVICE "rle-convert --fix would make this file valid"

struct text_style {
    bool colour;
    bool bytes;    /* show the bytes around each finding */
    bool comments; /* show the file's comments */
    bool map;      /* list the regions */
    bool notes;    /* list the notes that do not reject the file, which are otherwise counted */
};

/* Writes a finding's message, after the member, image and row that it is about. */
void put_text_message(struct buffer *out, const rlg_finding *finding);

void put_text_findings(struct buffer *out, const struct outcome *outcome, struct text_style style);

/* Writes a "Wrote PATH" line for each of rle-convert's files. */
void put_text_outputs(struct buffer *out, const struct outcome *outcome);

/* Writes a line that names what cleaning dropped, if there is any such thing. */
void put_text_dropped(struct buffer *out, const struct outcome *outcome);

/* Writes a line that names the findings that --fix removed, if there are any. */
void put_text_fixed(struct buffer *out, const struct outcome *outcome);

/* Writes a line that says why the input was not converted, if there is such a failure. */
void put_text_failure(struct buffer *out, const struct outcome *outcome);

/* Writes a line of our own text after the path. */
void put_text_remark(struct buffer *out, const struct outcome *outcome, const char *text);

/* Writes the findings, then one line with the verdict. */
void put_text_report(struct buffer *out, const struct outcome *outcome, struct text_style style);

#endif
