/*
 * Validates standard input and, if it is valid, writes its images to standard output as RGBA PAMs.
 *
 *     cc decode.c $(pkg-config --cflags --libs rleguard) -o decode
 *     ./decode <picture.bmp >picture.pam
 */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include <rleguard/rleguard.h>

enum {
    MAX_BYTES = 16 << 20,
    MAX_PIXELS = 16 << 20,
};

static bool validate(rlg_context *context, const void *data, size_t size)
{
    rlg_verdict verdict = rlg_validate(context, data, size);
    for (size_t i = 0; i < rlg_get_report(context)->findings; i++) {
        const rlg_finding *finding = rlg_get_finding(context, i);
        (void)fprintf(stderr, "byte %" PRIu64 ": %s [%s]\n", finding->offset, finding->message,
                      rlg_describe(finding->code)->name);
    }
    return verdict == RLG_VALID;
}

static bool write_image(rlg_context *context, const rlg_image *image)
{
    size_t size = (size_t)image->width * image->height * 4; /* RLG_MAX_PIXELS bounds it */
    if (size == 0)
        return true;

    void *pixels = malloc(size);
    bool ok =
        pixels && rlg_decode(context, RLG_RGBA8, pixels, size, 0) == RLG_OK &&
        printf("P7\nWIDTH %" PRIu32 "\nHEIGHT %" PRIu32 "\n", image->width, image->height) > 0 &&
        printf("DEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n") > 0 &&
        fwrite(pixels, 1, size, stdout) == size;
    free(pixels);
    return ok;
}

static bool decode(rlg_context *context, const void *data, size_t size)
{
    void *workspace = NULL; /* an AVI keeps its canvas here */
    size_t workspace_size = 0;
    const rlg_image *image = NULL;

    bool ok = rlg_open(context, data, size) == RLG_OK;
    while (ok && rlg_next_image(context, &image) == RLG_OK) {
        if (rlg_workspace_size(context) > workspace_size) {
            workspace_size = rlg_workspace_size(context);
            free(workspace);
            workspace = malloc(workspace_size);
            ok = workspace && rlg_set_workspace(context, workspace, workspace_size) == RLG_OK;
        }
        ok = ok && write_image(context, image);
    }
    ok = ok && rlg_finish(context) == RLG_VALID;
    free(workspace);
    return ok;
}

int main(void)
{
    /* One byte more than the limit, so that a longer input is refused rather than cut. */
    static unsigned char data[MAX_BYTES + 1];
    size_t size = fread(data, 1, sizeof data, stdin);

    void *memory = malloc(rlg_context_size());
    rlg_context *context = rlg_context_init(memory, rlg_context_size());
    bool ok = context && !ferror(stdin) &&
              rlg_set_option(context, RLG_MAX_BYTES, MAX_BYTES) == RLG_OK &&
              rlg_set_option(context, RLG_MAX_PIXELS, MAX_PIXELS) == RLG_OK &&
              rlg_set_option(context, RLG_STRAIGHT_ALPHA, 1) == RLG_OK &&
              validate(context, data, size) && decode(context, data, size) && fflush(stdout) == 0;
    free(memory);
    if (!ok)
        (void)fputs("decode: the input was not converted\n", stderr);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
