/* The inputs of --framed, which come as bytes on standard input. */
#ifndef RLG_TOOLS_REQUESTS_H
#define RLG_TOOLS_REQUESTS_H

#include "run/checker.h"
#include "text/frames.h"

struct requests {
    struct frames frames;
    int error; /* the errno of a read that failed, or 0 */
};

void requests_open(struct requests *requests);

/*
 * Reads the next request into the checker's input, and starts its outcome. One that cannot be kept
 * is read past, and the outcome has the reason. Returns false when there is no further request.
 */
bool requests_next(struct requests *requests, struct checker *checker);

/* Returns why the requests ended early, or NULL. */
const char *requests_problem(const struct requests *requests);

#endif
