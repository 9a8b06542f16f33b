/* Loads the library of release 1.1.0, which RLG_OLD_LIBRARY names, to race against it. */
#ifndef RLG_BENCH_OLD_RELEASE_H
#define RLG_BENCH_OLD_RELEASE_H

/* NULL if this row is not chosen, or is skipped for lack of the library. */
void *open_old_release(const char *work, const char *data);
void close_old_release(void *library);

/* The benchmark stops if the library has no such function. */
void *find_old_function(void *library, const char *name);

/* A function of that library, or of this build if it is NULL. */
#define FUNCTION(library, name)                                                                    \
    ((library) != NULL ? (__typeof__(name) *)find_old_function(library, #name) : (name))

#endif
