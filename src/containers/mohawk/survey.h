/* Checks a Mohawk archive's whole directory, and accounts for every byte, before any image. */
#ifndef RLG_CONTAINERS_MOHAWK_SURVEY_H
#define RLG_CONTAINERS_MOHAWK_SURVEY_H

#include "containers/mohawk/tables.h"
#include "containers/spans.h"
#include "core/limits.h"

enum {
    MOHAWK_FIXED_SPANS = 4 /* the header, the type table, the file table and the name list */
};

/*@ // Each type has two tables.
    logic integer most_spans(struct mohawk_directory d) =
        MOHAWK_FIXED_SPANS + files_in(d) +
        2 * ((d.types.end - d.types.start) / MOHAWK_TYPE_SIZE); */

/* The workspace that the survey needs. Nothing in it is needed afterwards. */
/*@ requires is_directory(*directory);
    assigns \nothing;
    ensures \result == \min(most_spans(*directory) * SPAN_SIZE, SIZE_MAX); */
size_t rlg_mohawk_survey_size(const struct mohawk_directory *directory);

/* False if a limit halted the walk. */
/*@ requires is_directory(*directory);
    requires HOLDS_SPANS(walk->workspace.memory, most_spans(*directory));
    assigns BUDGET(walk), walk->member[..];
    assigns SPANS(walk->workspace.memory, most_spans(*directory)); */
MUST_USE bool rlg_mohawk_survey(struct walk *walk, const struct mohawk_directory *directory);

#endif
