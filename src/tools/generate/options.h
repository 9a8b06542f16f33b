/* The command line of rle-generate. */
#ifndef RLG_TOOLS_GENERATE_OPTIONS_H
#define RLG_TOOLS_GENERATE_OPTIONS_H

#include <stdint.h>

struct request {
    const char *folder;
    uint64_t formats; /* RLG_FORMAT_BITs */
    uint32_t seed;
    uint32_t sound;  /* files of each format */
    uint32_t flawed; /* files of each format for each code */
};

/* Ends the program after --help, --version or a bad argument. */
struct request read_command_line(int argc, char **argv);

/* Prints "rle-generate: SUBJECT: PROBLEM", with the subject made safe for a terminal, and exits. */
_Noreturn void fail(int status, const char *subject, const char *problem);

#endif
