#include "old_release.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "require.h"
#include "rleguard/rleguard.h"
#include "tables.h"

void *find_old_function(void *library, const char *name)
{
    void *function = dlsym(library, name);
    require(function != NULL, name);
    return function;
}

void *open_old_release(const char *work, const char *data)
{
    if (!is_chosen(work, data))
        return NULL;
    const char *path = getenv("RLG_OLD_LIBRARY");
    if (path == NULL) {
        (void)fprintf(stderr, "SKIPPED without RLG_OLD_LIBRARY: %s | %s\n", work, data);
        return NULL;
    }
    void *library = dlopen(path, RTLD_NOW | RTLD_DEEPBIND);
    require(library != NULL, "RLG_OLD_LIBRARY can be loaded");
    require(strcmp(FUNCTION(library, rlg_version)(), "1.1.0") == 0, "RLG_OLD_LIBRARY is of 1.1.0");
    return library;
}

void close_old_release(void *library)
{
    (void)dlclose(library);
}
