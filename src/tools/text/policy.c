#include "text/policy.h"

#include "text/flags.h"

void policy_start(struct policy *policy, struct options *options)
{
    *policy = (struct policy){.options = options,
                              .alone = {.tool = options->tool},
                              .keeps_report_form = options->json || options->framed ||
                                                   options->sarif || options->dump};
}

static const struct flag *find_named_flag(enum tool tool, const char *name, struct buffer *error)
{
    struct buffer spelling = {0};
    put_format(&spelling, "%s%s", strncmp(name, "--", 2) == 0 ? "" : "--", name);
    const char *text = buffer_string(&spelling);
    const struct flag *flag = find_flag(tool, (struct substring){text, strlen(text)}, error);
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

bool policy_add(struct policy *policy, const char *name, const char *value, struct buffer *error)
{
    const struct flag *flag = find_named_flag(policy->options->tool, name, error);
    if (flag == NULL || !apply_setting(&(struct setting){flag, value, &policy->alone, error}))
        return false;
    /* An action such as --help would end the run with status 0, and nothing checked. */
    if (policy->alone.action != ACTION_RUN || policy->alone.policy_file != NULL) {
        put_format(error, "%s cannot be used in a policy", flag->name);
        return false;
    }
    if (value != NULL && (value[0] == '"' || value[0] == '\'')) {
        put_string(error, "write the value without quotes");
        return false;
    }
    if (is_flag(flag, "--allow") || is_flag(flag, "--deny")) {
        merge_codes(policy);
        return true;
    }
    return is_overridden(policy, flag) ||
           apply_setting(&(struct setting){flag, value, policy->options, error});
}
