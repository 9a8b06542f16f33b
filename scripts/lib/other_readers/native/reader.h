/* What main.c needs from the one other file that it is linked with. */
#ifndef RLG_READERS_READER_H
#define RLG_READERS_READER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 * Calls put_size, and then put_pixels until all are given, from the top row on. Returns false, with
 * nothing put, if the library refuses the file. The process ends next, so it need not free
 * anything.
 */
bool read_file(const char *path);

void put_size(int width, int height);
void put_pixels(const uint8_t *rgba, int count);

/* For a picture whose rows are `stride` bytes apart. It makes all the calls above. */
void put_picture(int width, int height, const uint8_t *rgba, int stride);

#endif
