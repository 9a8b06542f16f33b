#include "text/policy.h"

#include "text/flags.h"

void policy_start(struct policy *policy, struct options *options)
{
    *policy = (struct policy){.options = options,
                              .command_line = *options,
                              .alone = {.tool = options->tool},
                              .keeps_report_form = options->json || options->framed ||
                                                   options->sarif || options->dump};
}

static const struct flag *find_named_flag(const char *name, struct buffer *error)
{
    struct buffer spelling = {0};
    put_format(&spelling, "%s%s", strncmp(name, "--", 2) == 0 ? "" : "--", name);
    const char *text = buffer_string(&spelling);
    const struct flag *flag = find_flag(TOOL_BOTH, (struct substring){text, strlen(text)}, error);
    buffer_free(&spelling);
    return flag;
}

static bool is_flag(const struct flag *flag, const char *name)
{
    return strcmp(flag->name, name) == 0;
}

static bool is_overridden(const struct policy *policy, const struct flag *flag)
{
    if (is_flag(flag, "--json") || is_flag(flag, "--sarif") || is_flag(flag, "--dump"))
        return policy->keeps_report_form;
    return policy->options->on_command_line[flag_index(flag)] && !is_flag(flag, "--exclude");
}

/* For --allow and --deny, the command line wins code by code. */
static void merge_codes(struct policy *policy)
{
    for (unsigned code = 1; code < POLICY_SLOTS; code++) {
        if (policy->options->policy[code] == RLG_BY_SEVERITY)
            policy->options->policy[code] = policy->alone.policy[code];
    }
}

/*
 * Takes off the quotes around a value, also the curly ones that word processors put in. A quote
 * that was left in a glob would make it match nothing, and its files would go unchecked.
 */
static bool unquote(char *value, struct buffer *error)
{
    static const char *const pairs[][2] = {
        {"\"", "\""}, {"'", "'"}, {u8"\u201C", u8"\u201D"}, {u8"\u2018", u8"\u2019"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        const size_t quote_size = strlen(pairs[i][0]);
        if (strncmp(value, pairs[i][0], quote_size) != 0)
            continue;
        char *end = strstr(value + quote_size, pairs[i][1]);
        if (end == NULL || end[quote_size] != '\0') {
            put_string(error, end == NULL
                                  ? "the quote is not closed, or a comment starts inside it"
                                  : "text follows the closing quote; give one value a line");
            return false;
        }
        *end = '\0';
        memmove(value, value + quote_size, strlen(value + quote_size) + 1);
        break;
    }
    return true;
}

/* In these lists, each name may have quotes of its own. */
static bool has_quoted_names(const struct flag *flag, const char *value)
{
    return (is_flag(flag, "--allow") || is_flag(flag, "--deny") || is_flag(flag, "--format")) &&
           (value[0] == '"' || value[0] == '\'');
}

bool policy_add(struct policy *policy, const char *name, char *value, struct buffer *error)
{
    const struct flag *flag = find_named_flag(name, error);
    if (flag == NULL || (value != NULL && !has_quoted_names(flag, value) && !unquote(value, error)))
        return false;
    if (!apply_setting(&(struct setting){flag, value, &policy->alone, error}))
        return false;
    /* An action such as --help would end the run with status 0, and nothing checked. */
    if (policy->alone.action != ACTION_RUN || policy->alone.policy_file != NULL) {
        put_format(error, "%s cannot be used in a policy", flag->name);
        return false;
    }
    /* One file serves both tools, and each leaves the other's options alone. */
    if ((flag->tools & policy->options->tool) == 0)
        return true;
    policy->has_option = true;
    if (is_flag(flag, "--allow") || is_flag(flag, "--deny")) {
        merge_codes(policy);
        return true;
    }
    return is_overridden(policy, flag) ||
           apply_setting(&(struct setting){flag, value, policy->options, error});
}

/* Takes back what the file did to a field of the options. */
#define PASS_OVER(field)                                                                           \
    memcpy(&policy->options->field, &policy->command_line.field, sizeof policy->options->field)

static void pass_over_picture_options(struct policy *policy)
{
    const struct options *options = policy->options;
    const bool keeps_format = options->clean || options->fix || options->extract;
    if (keeps_format) {
        PASS_OVER(has_dpi);
        PASS_OVER(dpi);
        PASS_OVER(has_image);
        PASS_OVER(image);
        PASS_OVER(premultiplied);
    }
    if (keeps_format || options->to == TO_RLE_DIB) {
        PASS_OVER(compose);
        PASS_OVER(size);
        PASS_OVER(has_tint);
        PASS_OVER(straight_alpha);
    }
    if (options->to != TO_RLE_DIB) {
        PASS_OVER(has_slices);
        PASS_OVER(slices);
        PASS_OVER(hint);
    }
    if (keeps_format || options->to == TO_RLE_DIB || options->to == TO_RGBA)
        PASS_OVER(has_compression);
}

void policy_finish(struct policy *policy)
{
    const struct options *options = policy->options;
    if (policy->command_line.sarif)
        PASS_OVER(map);
    if (policy->command_line.map)
        PASS_OVER(sarif);
    if (options->tool != TOOL_CONVERT)
        return;
    /* A file that chooses the mode itself must not contradict it with these two. */
    if (policy->command_line.clean || policy->command_line.fix || policy->command_line.extract)
        PASS_OVER(to);
    if (policy->command_line.fix)
        PASS_OVER(output);
    if (!options->fix) {
        PASS_OVER(baseline);
        PASS_OVER(skip_unsupported);
        PASS_OVER(allow_empty);
    }
    if (!options->clean) {
        PASS_OVER(keep_palette);
        PASS_OVER(has_background);
    }
    if (options->fix || options->extract || options->to == TO_RLE_DIB)
        PASS_OVER(salvage);
    pass_over_picture_options(policy);
}
