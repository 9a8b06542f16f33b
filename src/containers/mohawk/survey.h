/* Checks a Mohawk archive's whole directory, and accounts for every byte, before any image. */
#ifndef RLG_CONTAINERS_MOHAWK_SURVEY_H
#define RLG_CONTAINERS_MOHAWK_SURVEY_H

#include "containers/mohawk/tables.h"

/* The workspace that the survey needs. Nothing in it is needed afterwards. */
size_t rlg_mohawk_survey_size(const struct mohawk_directory *directory);

/* False if a limit halted the walk. */
MUST_USE bool rlg_mohawk_survey(struct walk *walk, const struct mohawk_directory *directory);

#endif
