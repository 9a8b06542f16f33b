#include "text/lookup.h"

#include "text/escape.h"

enum {
    MAX_WORD_BYTES = 48,   /* longer than any name */
    MAX_LISTED_NAMES = 40, /* an error lists all the names if there are no more than this */
};

static bool same_letter(char typed, char wanted)
{
    return typed == wanted || (typed >= 'A' && typed <= 'Z' && typed - 'A' + 'a' == wanted) ||
           (typed == '_' && wanted == '-');
}

static bool is_name(struct substring word, const char *name)
{
    size_t size = 0;
    while (size < word.size && name[size] != '\0' && same_letter(word.text[size], name[size]))
        size++;
    return size > 0 && size == word.size && name[size] == '\0';
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* This is the Levenshtein distance, except that a prefix of five letters or more has distance 1. */
static size_t distance(struct substring word, const char *name)
{
    size_t row[MAX_WORD_BYTES + 1];
    for (size_t i = 0; i <= word.size; i++)
        row[i] = i;
    for (const char *c = name; *c != '\0'; c++) {
        if (word.size > 4 && row[word.size] == 0)
            return 1;
        size_t diagonal = row[0]++;
        for (size_t i = 1; i <= word.size; i++) {
            const size_t replaced = diagonal + !same_letter(word.text[i - 1], *c);
            diagonal = row[i];
            row[i] = smaller(replaced, smaller(row[i], row[i - 1]) + 1);
        }
    }
    return row[word.size];
}

void put_names(struct buffer *out, const struct name_list *name_list)
{
    for (unsigned number = 1; name_list->name(number) != NULL; number++)
        put_format(out, "%s%s", number > 1 ? ", " : "", name_list->name(number));
}

static void suggest(const struct name_list *name_list, unsigned count, struct substring word,
                    struct buffer *error)
{
    const char *nearest = NULL;
    size_t least = 2 + word.size / 4;
    for (unsigned number = 1; number <= count && word.size <= MAX_WORD_BYTES; number++) {
        const char *name = name_list->name(number);
        if (name[0] != '\0' && distance(word, name) < least) {
            least = distance(word, name);
            nearest = name;
        }
    }
    if (nearest != NULL) {
        put_format(error, "; did you mean '%s'?", nearest);
        return;
    }
    if (count <= MAX_LISTED_NAMES) {
        put_string(error, "; choose from ");
        put_names(error, name_list);
    }
}

unsigned look_up(const struct name_list *name_list, struct substring word, struct buffer *error)
{
    unsigned number = 1;
    for (const char *name; (name = name_list->name(number)) != NULL; number++) {
        if (is_name(word, name))
            return number;
    }
    put_format(error, "unknown %s '", name_list->kind);
    put_escaped(error, word.text, word.size);
    put_char(error, '\'');
    suggest(name_list, number - 1, word, error);
    return 0;
}
