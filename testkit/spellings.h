/* Builds one picture, of any format that can be cleaned, as two valid files. */
#ifndef RLG_TESTKIT_SPELLINGS_H
#define RLG_TESTKIT_SPELLINGS_H

#include "bytes.h"
#include "choices.h"

/*
 * They show the same colours, and agree in the choices that SECURITY.md says a clean copy can still
 * carry. All else is chosen for each file by itself. The caller frees both.
 */
struct spellings {
    struct bytes file[2];
};

struct spellings spell_twice(struct choices *choices);

#endif
