#include "text/options.h"

#include "text/flags.h"

struct parser {
    char **arguments;
    size_t count;
    size_t next;
    size_t flags_seen;
    struct options *options;
    struct buffer *error;
};

/* `value` is what was attached to the flag, or NULL. */
static bool apply_flag(struct parser *parser, const struct flag *flag, const char *value)
{
    if (takes_value(flag) && value == NULL && parser->next < parser->count)
        value = parser->arguments[parser->next++];
    parser->flags_seen++;
    parser->options->on_command_line[flag_index(flag)] = true;
    return apply_setting(&(struct setting){flag, value, parser->options, parser->error});
}

/* Parses "--name" or "--name=value". Abbreviations are refused, as a new flag could break them. */
static bool parse_long(struct parser *parser, const char *argument)
{
    const struct substring name = {argument, strcspn(argument, "=")};
    const struct flag *flag = find_flag(parser->options->tool, name, parser->error);
    return flag != NULL &&
           apply_flag(parser, flag, argument[name.size] == '=' ? argument + name.size + 1 : NULL);
}

/* Parses short flags, such as "-q", "-qv" or "-j4". */
static bool parse_letters(struct parser *parser, const char *letters)
{
    for (; *letters != '\0'; letters++) {
        const struct flag *flag = find_letter(parser->options->tool, *letters, parser->error);
        if (flag == NULL)
            return false;
        if (takes_value(flag))
            return apply_flag(parser, flag, letters[1] != '\0' ? letters + 1 : NULL);
        if (!apply_flag(parser, flag, NULL))
            return false;
    }
    return true;
}

static size_t readers_of_stdin(const struct options *options)
{
    size_t readers = is_dash(options->files_from);
    for (size_t i = 0; i < options->input_count; i++)
        readers += is_dash(options->inputs[i]);
    return readers;
}

static const char *find_input_conflict(const struct options *options)
{
    const bool has_paths = options->input_count > 0 || options->files_from != NULL;
    if (has_paths && options->framed)
        return "--framed reads only standard input, and takes no files";
    if (!has_paths && !options->framed && !options->allow_empty)
        return "no input";
    if (readers_of_stdin(options) > 1)
        return "standard input can be read only once";
    return options->null && options->files_from == NULL ? "-0 needs --files-from" : NULL;
}

static const char *find_destination_conflict(const struct options *options)
{
    if (options->framed)
        return options->output != NULL && !is_dash(options->output)
                   ? "--framed writes only to standard output, and takes no folder"
                   : NULL;
    if (options->json && is_dash(options->output))
        return "--json and -o - both need standard output; --framed gives both";
    if (options->clean && options->output == NULL)
        return "--clean needs -o, since it never replaces an input";
    /* The sandbox must know the output folders before the list is read. */
    return options->files_from != NULL && options->output == NULL ? "--files-from needs -o" : NULL;
}

static bool changes_picture(const struct options *options)
{
    return options->compose || options->has_slices || options->hint || options->has_tint ||
           options->straight_alpha || options->premultiplied;
}

static const char *find_cleaning_conflict(const struct options *options)
{
    if (options->to != TO_OWN_FORMAT)
        return "--clean keeps each input's own format, and takes no --to";
    if (changes_picture(options))
        return "--clean keeps the picture as it is, and takes no flag that changes it";
    return NULL;
}

static const char *find_fixing_conflict(const struct options *options)
{
    if (options->clean || options->to != TO_OWN_FORMAT || changes_picture(options) ||
        options->salvage || options->keep_palette || options->has_background)
        return "--fix changes only the bytes at fault, and takes no flag that cleans or converts";
    if (options->output != NULL)
        return "--fix replaces each input, and takes no -o";
    /* The sandbox must know the folders before any list is read. */
    if (options->framed || options->files_from != NULL || readers_of_stdin(options) > 0)
        return "--fix needs its files or folders as arguments";
    return NULL;
}

static const char *find_extracting_conflict(const struct options *options)
{
    if (options->clean || options->fix || options->to != TO_OWN_FORMAT ||
        changes_picture(options) || options->salvage || options->keep_palette ||
        options->has_background)
        return "--extract copies bytes as they are, and takes no flag that cleans, fixes or "
               "converts";
    if (is_dash(options->output) && !options->framed)
        return "--extract writes several files, which -o - would run together; use --framed";
    return NULL;
}

static const char *find_target_conflict(const struct options *options)
{
    if (options->keep_palette)
        return "--keep-palette needs --clean";
    if (options->has_background)
        return "--background needs --clean";
    if (options->straight_alpha && options->premultiplied)
        return "--straight-alpha and --premultiplied are opposites";
    if (options->compose && options->has_dpi && options->dpi == 0)
        return "a picture cannot be drawn for --dpi 0";
    if (options->has_tint && options->palette != NULL)
        return "--tint makes its own palette, and cannot be combined with -p";
    if (options->to != TO_RLE_DIB && options->hint)
        return "--hint needs --to rle-dib";
    if (options->to != TO_RLE_DIB)
        return options->has_slices ? "--slices needs --to rle-dib" : NULL;
    if (options->compose || options->size[0] != 0)
        return "--compose and --size write png or rgba, not rle-dib";
    if (options->straight_alpha)
        return "--straight-alpha writes png or rgba: RLE-DIB is always premultiplied";
    if (options->has_tint)
        return "--tint writes png or rgba, not rle-dib";
    if (options->salvage)
        return "--salvage writes png or rgba, not rle-dib";
    return NULL;
}

/* Returns what is wrong with the options as a whole, or NULL. */
static const char *find_conflict(const struct options *options)
{
    const char *conflict = find_input_conflict(options);
    if (conflict != NULL)
        return conflict;
    if (options->json && options->dump)
        return "--dump is text, and cannot be combined with --json or --framed";
    if (options->sarif && (options->json || options->dump || options->map))
        return "--sarif cannot be combined with --json, --framed, --dump or --map";
    if (options->tool != TOOL_CONVERT)
        return NULL;
    if (options->has_compression && options->to != TO_PNG)
        return "--compression applies only to PNG output";
    conflict = options->extract ? find_extracting_conflict(options) : NULL;
    if (conflict != NULL)
        return conflict;
    if (options->fix)
        return find_fixing_conflict(options);
    if (options->baseline != NULL)
        return "--baseline needs --fix";
    if (options->skip_unsupported)
        return "--skip-unsupported needs --fix";
    if (options->allow_empty)
        return "--allow-empty needs --fix";
    conflict = options->clean ? find_cleaning_conflict(options) : find_target_conflict(options);
    return conflict != NULL ? conflict : find_destination_conflict(options);
}

bool parse_options(enum tool tool, char **arguments, size_t count, struct options *options,
                   struct buffer *error)
{
    *options = (struct options){.tool = tool, .inputs = arguments, .sandbox = SANDBOX_AUTO};
    struct parser parser = {arguments, count, 0, 0, options, error};
    bool only_inputs = false;
    while (parser.next < count) {
        char *argument = arguments[parser.next++];
        if (only_inputs || argument[0] != '-' || argument[1] == '\0')
            arguments[options->input_count++] = argument;
        else if (strcmp(argument, "--") == 0)
            only_inputs = true;
        else if (argument[1] == '-' ? !parse_long(&parser, argument)
                                    : !parse_letters(&parser, argument + 1))
            return false;
    }
    /* These actions exit with 0, so a file that is named --help must not trigger one in a run. */
    if (options->action == ACTION_RUN || parser.flags_seen + options->input_count == 1)
        return true;
    put_string(error, "--help, --version, --explain and --list-codes take no other arguments");
    return false;
}

bool finish_options(struct options *options, struct buffer *error)
{
    if (options->to != TO_RLE_DIB && (options->size[0] || options->has_dpi || options->has_image))
        options->compose = true;
    if (options->to == TO_OWN_FORMAT && !options->clean && !options->fix && !options->extract)
        options->to = TO_PNG;
    /* PNG is defined to have straight alpha. */
    options->straight_alpha |=
        options->tool == TOOL_CONVERT && options->to == TO_PNG && !options->premultiplied;
    if (!options->has_compression)
        options->compression = DEFAULT_COMPRESSION;
    options->archives |= options->tool == TOOL_CONVERT && !options->clean && !options->fix;
    options->json |= options->framed;
    options->map |= options->extract;

    const char *conflict = options->action == ACTION_RUN ? find_conflict(options) : NULL;
    if (conflict != NULL)
        put_string(error, conflict);
    return conflict == NULL;
}
