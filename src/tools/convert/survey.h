/*
 * A look at all the inputs before the first output is written. It keeps an output from replacing an
 * input that comes later, and from becoming an input when it lands in a directory that is walked.
 */
#ifndef RLG_TOOLS_SURVEY_H
#define RLG_TOOLS_SURVEY_H

#include "convert/protected_files.h"
#include "run/sources.h"

/* All zeros is ready for survey_inputs. */
struct survey {
    struct protected_files protected_files;
    struct table walked_paths; /* a set of the paths that were found in directories, by hash */
};

/* Returns false if there is a lack of memory or descriptors. */
bool survey_inputs(struct survey *survey, const struct sources *sources);

/*
 * Returns false for a file that has appeared in a directory since the survey, unless it could not
 * be opened: it may then be a directory full of inputs.
 */
bool is_surveyed_or_unreadable(const struct survey *survey, const struct item *item);

void survey_free(struct survey *survey);

#endif
