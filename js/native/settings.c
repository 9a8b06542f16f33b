/* Turns a call's options and its policy into the tools' options. */
#include "glue.h"

#include "text/flags.h"
#include "text/policy.h"

static struct policy policy;
static const char *option_names;

/* Finds a flag, and marks it as one that a policy cannot change. */
static const struct flag *take_flag(const char *name)
{
    const struct flag *flag =
        find_flag(TOOL_BOTH, (struct substring){name, strlen(name)}, new_text());
    if (flag != NULL)
        call.session.options.on_command_line[flag_index(flag)] = true;
    return flag;
}

bool set_flag(const char *flag, const char *value)
{
    const struct setting setting = {take_flag(flag), value, &call.session.options, &call.text};
    return setting.flag != NULL && apply_setting(&setting);
}

bool clear_flag(const char *flag)
{
    return take_flag(flag) != NULL;
}

void set_palette(char *rgb, size_t size)
{
    call.session.palette.data = rgb;
    call.session.palette.size = size;
}

void start_policy(void)
{
    policy_start(&policy, &call.session.options);
}

bool add_to_policy(const char *name, char *value)
{
    return policy_add(&policy, name, value, new_text());
}

bool finish_policy(void)
{
    struct buffer *error = new_text();
    policy_finish(&policy);
    /* A failed copy leaves an empty file, which must not turn the checks off. */
    if (!policy.has_option)
        put_string(error, "it has no option for this call");
    else if (call.session.options.palette != NULL && call.session.palette.size == 0)
        put_string(error, "its palette is a file; pass that file's bytes as the option palette");
    return error->size == 0;
}

static const char *option_name(unsigned number)
{
    const char *name = option_names;
    for (; number > 1 && *name != '\0'; number--)
        name += strlen(name) + 1;
    return *name != '\0' ? name : NULL;
}

unsigned find_option(const char *word, const char *names)
{
    option_names = names;
    const struct name_list list = {"option", option_name};
    return look_up(&list, (struct substring){word, strlen(word)}, new_text());
}
