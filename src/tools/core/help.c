#include "core/help.h"

#include "core/outcome.h"

enum {
    LINE_WIDTH = 79
};

static const char validate_help[] =
    "Usage: rle-validate [OPTION]... [--] FILE|DIR|-...\n"
    "Check untrusted run-length images. The format is told from the content.\n"
    "\n"
    "Policy:\n"
    "      --strict            warnings make a file invalid\n"
    "      --deny CODE         this finding makes a file invalid\n"
    "      --allow CODE        this warning does not, even with --strict\n"
    "      --format LIST       accept only these, separated by commas:\n"
    "                          rle-dib, bmp, dib, avi, utah, tbmp, pe, mohawk\n"
    "      --archives          check the pictures inside PE and Mohawk files\n"
    "      --skip-unsupported  list unsupported inputs, but leave the status alone\n"
    "  -p, --palette FILE      judge RLE-DIB indices against these RGB triplets\n"
    "\n"
    "Input and output:\n"
    "      --files-from FILE   also check the files in this list (- for stdin)\n"
    "  -0, --null              its entries end in a zero byte, not a newline\n"
    "      --json              one JSON object a line for each input\n"
    "      --sha256            add the digest of the bytes that were checked\n"
    "  -q, --quiet             print only the inputs that fail\n"
    "  -v, --verbose           show the bytes around each finding, and comments\n"
    "      --dump              list every structure and token with its offset\n"
    "      --explain CODE      describe a finding\n"
    "      --list-codes        list all findings\n";

static const char convert_help[] =
    "Usage: rle-convert [OPTION]... [--] FILE...\n"
    "Convert run-length images, and those inside PE and Mohawk files. Nothing is\n"
    "written for an input that is not valid.\n"
    "\n"
    "Output:\n"
    "  -o, --output-dir DIR    write there, not beside each input (- for stdout)\n"
    "      --to FORMAT         png (the default), rgba or rle-dib\n"
    "  -p, --palette FILE      RGB triplets for RLE-DIB's palette modes\n"
    "      --straight-alpha    undo the premultiplication of RLE-DIB and Utah\n"
    "      --max-outputs N     files made from one input (64K)\n"
    "      --max-output-bytes N  bytes made from one input (4G)\n"
    "      --salvage           write what can be decoded of an invalid file\n"
    "  -q, --quiet             print only the inputs that fail\n"
    "\n"
    "Nine-patches:\n"
    "      --compose           draw the tiles of each logical image as one picture\n"
    "      --size WxH          draw at this size\n"
    "      --dpi N             draw for this DPI; with --to rle-dib, the design DPI\n"
    "      --image N           take only this logical image or frame, from 0\n"
    "      --slices L,T,R,B    with --to rle-dib: cut tiles with these borders\n";

static const char shared_help[] =
    "\n"
    "Limits (K, M and G are powers of 1024):\n"
    "      --max-bytes N         size of an input (512M)\n"
    "      --max-pixels N        pixels in one image (64M)\n"
    "      --max-side N          width or height (65535)\n"
    "      --max-total-pixels N  pixels in one file (4G)\n"
    "      --max-images N        images, frames or members in one file (1M)\n"
    "      --max-work N          input bytes visited (4 times the size, plus 1M)\n"
    "      --max-unchecked N     bytes that are counted but not judged (no limit)\n"
    "\n"
    "Running:\n"
    "  -j, --jobs N            threads (one for each core)\n"
    "      --sandbox MODE      auto (the default), require or off\n"
    "  -h, --help              print this\n"
    "      --version           print the version\n"
    "\n"
    "Exit status, of which the first that applies wins:\n"
    "  6 output not written, or no sandbox    1 invalid    5 unreadable\n"
    "  4 over-limit    3 unsupported    2 wrong usage, or no input    0 valid\n";

static void put_paragraph(struct buffer *out, const char *text)
{
    for (size_t column = 0; *text != '\0'; text += strspn(text, " ")) {
        const size_t size = strcspn(text, " ");
        if (column > 0) {
            const bool fits = column + 1 + size <= LINE_WIDTH;
            put_char(out, fits ? ' ' : '\n');
            column = fits ? column + 1 : 0;
        }
        put_bytes(out, text, size);
        column += size;
        text += size;
    }
    put_char(out, '\n');
}

static void put_explanation(struct buffer *out, const rlg_code_info *info)
{
    static const char *const effects[] = {
        [RLG_SEVERITY_ERROR] = "the file is invalid",
        [RLG_SEVERITY_STOP] = "the check could not finish",
        [RLG_SEVERITY_WARNING] = "the file is invalid only with --strict or --deny",
        [RLG_SEVERITY_NOTE] = "the file is invalid only with --deny",
    };
    put_format(out, "%s: %s\n\n", info->name, info->summary);
    put_format(out, "Severity: %s (%s)\n", severity_name(info->severity), effects[info->severity]);
    put_format(out, "Clause:   %s\nOffset:   %s\n\n", info->clause, info->points_at);
    put_paragraph(out, info->explanation);
}

static void put_codes(struct buffer *out)
{
    const rlg_code_info *info;
    for (unsigned code = 1; (info = rlg_describe(code)) != NULL; code++)
        put_format(out, "%-33s %-8s %s\n", info->name, severity_name(info->severity),
                   info->summary);
}

void put_information(struct buffer *out, const struct options *options)
{
    switch (options->action) {
    case ACTION_HELP:
        put_string(out, options->tool == TOOL_VALIDATE ? validate_help : convert_help);
        put_string(out, shared_help);
        break;
    case ACTION_VERSION:
        put_format(out, "%s %s\n", tool_name(options->tool), rlg_version());
        break;
    case ACTION_EXPLAIN:
        put_explanation(out, rlg_describe(options->explain));
        break;
    case ACTION_LIST_CODES:
        put_codes(out);
        break;
    case ACTION_RUN:
        break;
    }
}
