/* What the lines of a policy file do to the options. run/policy_file.c reads and splits them. */
#ifndef RLG_TOOLS_POLICY_H
#define RLG_TOOLS_POLICY_H

#include "text/options.h"

struct policy {
    struct options *options;
    struct options command_line; /* the options before the file was read */
    struct options alone;   /* the file without the command line, so that every line is checked */
    bool keeps_report_form; /* the command line has chosen JSON, SARIF or a dump */
    bool has_option;
};

/* `options` are those of the command line, before finish_options. */
void policy_start(struct policy *policy, struct options *options);

/*
 * `value` is NULL for a name that stands alone, and must last as long as the options. It loses its
 * quotes. For a wrong line this returns false, and puts text that is safe to print in `error`.
 */
bool policy_add(struct policy *policy, const char *name, char *value, struct buffer *error);

/*
 * Call this after the last line. It passes over the file's options that rle-convert does not use in
 * the chosen mode. None of those makes a check stricter.
 */
void policy_finish(struct policy *policy);

#endif
