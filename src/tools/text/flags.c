#include "text/flags.h"

#include "text/escape.h"
#include "text/numbers.h"

#include <rleguard/draw.h>

static const char *code_name(unsigned number)
{
    const rlg_code_info *info = rlg_describe((rlg_code)number);
    return info != NULL ? info->name : NULL;
}

static const char *format_name(unsigned number)
{
    return rlg_format_name((rlg_format)number);
}

static const char *sandbox_name(unsigned number)
{
    static const char *const names[] = {NULL, "auto", "require", "off", NULL};
    return names[number];
}

static const char *target_name(unsigned number)
{
    static const char *const names[] = {NULL, "png", "rgba", "rle-dib", NULL};
    return names[number];
}

static const struct name_list codes = {"code", code_name};
static const struct name_list formats = {"format", format_name};
static const struct name_list sandbox_modes = {"sandbox mode", sandbox_name};
static const struct name_list targets = {"output format", target_name};

static bool refuse_value(const struct setting *setting)
{
    put_format(setting->error, "%s needs %s, not '", setting->flag->name,
               setting->flag->value->description);
    put_escaped_string(setting->error, setting->value);
    put_char(setting->error, '\'');
    return false;
}

static unsigned look_up_value(const struct setting *setting, const struct name_list *name_list)
{
    return look_up(name_list, (struct substring){setting->value, strlen(setting->value)},
                   setting->error);
}

/* Leaves out the blanks and quotes that may stand around each name of a list. */
static struct substring bare_name(const char *text, size_t size)
{
    static const char padding[] = " \t\"'";
    while (size > 0 && strchr(padding, text[size - 1]) != NULL)
        size--;
    const size_t start = size > 0 ? strspn(text, padding) : 0;
    return (struct substring){text + start, size - start};
}

/* Calls `apply` with the number of each name in a comma-separated list. */
static bool for_each_name(const struct setting *setting, const struct name_list *name_list,
                          bool (*apply)(const struct setting *setting, unsigned number))
{
    for (const char *rest = setting->value;; rest++) {
        const size_t size = strcspn(rest, ",");
        const unsigned number = look_up(name_list, bare_name(rest, size), setting->error);
        if (number == 0 || !apply(setting, number))
            return false;
        rest += size;
        if (*rest == '\0')
            return true;
    }
}

static void *field_of(const struct setting *setting)
{
    return (char *)setting->options + setting->flag->argument;
}

static bool set_switch(const struct setting *setting)
{
    *(bool *)field_of(setting) = true;
    return true;
}

/* A second path must not silently replace the first: its files would go unchecked. */
static bool set_path(const struct setting *setting)
{
    const char **path = field_of(setting);
    if (*path != NULL) {
        put_format(setting->error, "%s is given twice", setting->flag->name);
        return false;
    }
    *path = setting->value;
    return setting->value[0] != '\0' || refuse_value(setting);
}

/* fnmatch would take these forms of other programs literally, and files would go unchecked. */
static const char *find_glob_mistake(const char *glob)
{
    if (strstr(glob, "**") != NULL)
        return "has no **; a glob without / matches at any depth";
    bool is_list = strchr(glob, '{') != NULL && strchr(glob, ',') != NULL;
    static const char *const joints[] = {",*", ", *", ";*", " *."};
    for (size_t i = 0; i < COUNT_OF(joints); i++)
        is_list |= strstr(glob, joints[i]) != NULL;
    return is_list ? "takes one glob; repeat it for each" : NULL;
}

static bool add_glob(const struct setting *setting)
{
    struct globs *globs = field_of(setting);
    if (setting->value[0] == '\0')
        return refuse_value(setting);
    const char *mistake =
        globs->count < MAX_GLOBS ? find_glob_mistake(setting->value) : "is given too often";
    if (mistake != NULL) {
        put_format(setting->error, "%s %s", setting->flag->name, mistake);
        return false;
    }
    globs->patterns[globs->count++] = setting->value;
    return true;
}

static bool set_action(const struct setting *setting)
{
    setting->options->action = (enum action)setting->flag->argument;
    if (setting->options->action != ACTION_EXPLAIN)
        return true;
    setting->options->explain = (rlg_code)look_up_value(setting, &codes);
    return setting->options->explain != 0;
}

static bool set_limit(const struct setting *setting)
{
    struct limit *limit = field_of(setting);
    if (!parse_size(setting->value, &limit->value))
        return refuse_value(setting);
    /* The library would take these for its defaults. */
    if (limit->value == RLG_WORK_BY_SIZE || limit->value == RLG_PIXELS_BY_SIZE)
        limit->value--;
    limit->given = true;
    return true;
}

static bool set_policy(const struct setting *setting, unsigned code)
{
    const rlg_code_info *info = rlg_describe((rlg_code)code);
    const uint8_t wanted = (uint8_t)setting->flag->argument;
    uint8_t *policy = &setting->options->policy[code];
    if (wanted == RLG_ALLOW &&
        (info->severity == RLG_SEVERITY_ERROR || info->severity == RLG_SEVERITY_STOP)) {
        put_format(setting->error, "%s cannot be allowed: only a warning or a note can",
                   info->name);
        return false;
    }
    if (*policy != RLG_BY_SEVERITY && *policy != wanted) {
        put_format(setting->error, "%s is both allowed and denied", info->name);
        return false;
    }
    *policy = wanted;
    return true;
}

static bool set_policies(const struct setting *setting)
{
    return for_each_name(setting, &codes, set_policy);
}

static bool add_format(const struct setting *setting, unsigned format)
{
    setting->options->formats |= RLG_FORMAT_BIT(format);
    return true;
}

static bool set_formats(const struct setting *setting)
{
    return for_each_name(setting, &formats, add_format);
}

static bool set_sandbox(const struct setting *setting)
{
    setting->options->sandbox = (enum sandbox_mode)look_up_value(setting, &sandbox_modes);
    return setting->options->sandbox != 0;
}

static bool set_target(const struct setting *setting)
{
    setting->options->to = (enum target)look_up_value(setting, &targets);
    return setting->options->to != 0;
}

static bool set_numbers(const struct setting *setting, char separator, uint32_t low, uint32_t high,
                        size_t count)
{
    return parse_numbers(setting->value, separator, low, high, field_of(setting), count) ||
           refuse_value(setting);
}

static bool set_jobs(const struct setting *setting)
{
    return set_numbers(setting, ',', 1, UINT32_MAX, 1);
}

static bool set_size(const struct setting *setting)
{
    return set_numbers(setting, 'x', 1, UINT32_MAX, 2);
}

static bool set_dpi(const struct setting *setting)
{
    setting->options->has_dpi = true;
    return set_numbers(setting, ',', 0, RLG_MAX_DPI, 1);
}

static bool set_image(const struct setting *setting)
{
    setting->options->has_image = true;
    return set_numbers(setting, ',', 0, UINT32_MAX, 1);
}

static bool set_slices(const struct setting *setting)
{
    setting->options->has_slices = true;
    return set_numbers(setting, ',', 0, UINT32_MAX, 4);
}

static bool set_compression(const struct setting *setting)
{
    setting->options->has_compression = true;
    return set_numbers(setting, ',', 0, MAX_COMPRESSION, 1);
}

static bool set_tint(const struct setting *setting)
{
    setting->options->has_tint = true;
    return parse_colour(setting->value, &setting->options->tint) || refuse_value(setting);
}

static bool set_background(const struct setting *setting)
{
    setting->options->has_background = true;
    return parse_colour(setting->value, &setting->options->background) || refuse_value(setting);
}

enum value_id {
#define VALUE(id, ...) VALUE_##id,
#include "text/flags.def"
};

static const struct value_kind value_kinds[] = {
#define VALUE(id, placeholder, description, ...) {placeholder, description},
#include "text/flags.def"
};

#define FIELD(name) offsetof(struct options, name)

static const struct flag flags[] = {
#define SECTION(title) {.summary = (title)},
#define FLAG(name, letter, tools, value, handler, argument, summary, details)                      \
    {name, letter, TOOL_##tools, &value_kinds[VALUE_##value], handler, argument, summary},
#include "text/flags.def"
};

const struct flag *flag_row(size_t index)
{
    return index < COUNT_OF(flags) ? &flags[index] : NULL;
}

_Static_assert(COUNT_OF(flags) <= MAX_FLAG_ROWS, "struct options has a mark for each row");

size_t flag_index(const struct flag *flag)
{
    return (size_t)(flag - flags);
}

const struct name_list *flag_choices(const struct flag *flag)
{
    if (flag->apply == set_formats)
        return &formats;
    if (flag->apply == set_sandbox)
        return &sandbox_modes;
    return flag->apply == set_target ? &targets : NULL;
}

bool apply_setting(const struct setting *setting)
{
    const struct flag *flag = setting->flag;
    if (takes_value(flag) == (setting->value != NULL))
        return flag->apply(setting);
    if (takes_value(flag))
        put_format(setting->error, "%s needs %s", flag->name, flag->value->description);
    else
        put_format(setting->error, "%s takes no value", flag->name);
    return false;
}

static const char *flag_name(enum tool tool, unsigned number)
{
    if (number > COUNT_OF(flags))
        return NULL;
    return flags[number - 1].tools & tool ? flags[number - 1].name : "";
}

static const char *validate_flag_name(unsigned number)
{
    return flag_name(TOOL_VALIDATE, number);
}

static const char *convert_flag_name(unsigned number)
{
    return flag_name(TOOL_CONVERT, number);
}

static const char *any_flag_name(unsigned number)
{
    return flag_name(TOOL_BOTH, number);
}

const struct flag *find_flag(enum tool tool, struct substring name, struct buffer *error)
{
    static const struct name_list names[] = {[TOOL_VALIDATE] = {"option", validate_flag_name},
                                             [TOOL_CONVERT] = {"option", convert_flag_name},
                                             [TOOL_BOTH] = {"option", any_flag_name}};
    const unsigned number = look_up(&names[tool], name, error);
    return number != 0 ? &flags[number - 1] : NULL;
}

const struct flag *find_letter(enum tool tool, char letter, struct buffer *error)
{
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        if (flags[i].letter == letter && (flags[i].tools & tool))
            return &flags[i];
    }
    put_string(error, "unknown option '-");
    put_escaped(error, &letter, 1);
    put_string(error, "'; put -- before file names that start with -");
    return NULL;
}
