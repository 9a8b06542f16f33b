#include "convert/survey.h"

#include "convert/file_names.h"

#include <errno.h>

static struct table_key key_of(const struct item *item)
{
    return (struct table_key){hash_name(&item->path, 0, false), item->path.size};
}

static bool add_input(void *user, struct item *item)
{
    struct survey *survey = user;
    const char *path = buffer_string(&item->path);
    return !item->path.failed && protect_input(&survey->protected_files, path, item->fd) &&
           (item->origin != FROM_DIRECTORY || table_set(&survey->walked_paths, key_of(item), 1));
}

bool survey_inputs(struct survey *survey, const struct sources *sources)
{
    const struct options *options = sources->options;
    const char *const other_inputs[] = {options->palette, options->files_from,
                                        options->policy_file};
    for (size_t i = 0; i < COUNT_OF(other_inputs); i++) {
        if (other_inputs[i] != NULL &&
            !protect_input(&survey->protected_files, other_inputs[i], -1))
            return false;
    }
    bool met_output_folder;
    if (!sources_preview(sources, add_input, survey, &met_output_folder))
        return false;
    /* Nothing tells an older output from an original if both have an input's kind of name. */
    if (met_output_folder && (options->clean || options->to == TO_RLE_DIB))
        survey->protected_files.why_all =
            "it exists, and lies inside an input folder; choose another folder with -o";
    if (sources->list_is_stream)
        survey->protected_files.why_all =
            "it exists, and a piped list may yet name it as an input; give the list as a file";
    return true;
}

bool is_surveyed_or_unreadable(const struct survey *survey, const struct item *item)
{
    /* A directory that the survey entered is not in the set. */
    const bool is_unreadable = item->error != 0 && item->error != ENOENT;
    return item->origin != FROM_DIRECTORY || item->path.failed || is_unreadable ||
           table_get(&survey->walked_paths, key_of(item)) != 0;
}

void survey_free(struct survey *survey)
{
    protected_files_free(&survey->protected_files);
    table_free(&survey->walked_paths);
}
