#include "convert/inventory.h"

#include "convert/file_names.h"

#include <errno.h>

static struct table_key key_of(const struct item *item)
{
    return (struct table_key){hash_name(&item->path, 0, false), item->path.size};
}

static bool add_input(void *user, struct item *item)
{
    struct inventory *inventory = user;
    const char *path = buffer_string(&item->path);
    return !item->path.failed && protect_input(&inventory->protected_files, path, item->fd) &&
           (item->origin != FROM_DIRECTORY || table_set(&inventory->found_paths, key_of(item), 1));
}

bool take_inventory(struct inventory *inventory, const struct sources *sources)
{
    const struct options *options = sources->options;
    const char *const other_inputs[] = {options->palette, options->files_from,
                                        options->policy_file};
    for (size_t i = 0; i < COUNT_OF(other_inputs); i++) {
        if (other_inputs[i] != NULL &&
            !protect_input(&inventory->protected_files, other_inputs[i], -1))
            return false;
    }
    bool met_output_folder;
    if (!sources_preview(sources, add_input, inventory, &met_output_folder))
        return false;
    /* Nothing tells an older output from an original if both have an input's kind of name. */
    if (met_output_folder && (options->clean || options->extract || options->to == TO_RLE_DIB))
        inventory->protected_files.why_all =
            "it exists, and lies inside an input folder; choose another folder with -o";
    if (sources->list_is_stream)
        inventory->protected_files.why_all =
            "it exists, and a piped list may yet name it as an input; give the list as a file";
    return true;
}

bool is_listed_or_unreadable(const struct inventory *inventory, const struct item *item)
{
    /* A directory that the inventory entered is not in the set. */
    const bool is_unreadable = item->error != 0 && item->error != ENOENT;
    return item->origin != FROM_DIRECTORY || item->path.failed || is_unreadable ||
           table_get(&inventory->found_paths, key_of(item)) != 0;
}

void inventory_free(struct inventory *inventory)
{
    protected_files_free(&inventory->protected_files);
    table_free(&inventory->found_paths);
}
