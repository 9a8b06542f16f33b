#include "avi/container.h"

#include <string.h>

/* Ends a chunk, at times with a pad byte that could start a tag. */
static void end_with_any_pad(struct container *avi, size_t chunk)
{
    const size_t size = avi->file.size;
    end_chunk(&avi->file, chunk);
    if (avi->file.size > size && takes_liberty(avi->recipe, 2))
        avi->file.data[size] = (uint8_t)PICK(avi->recipe->choices, "0iLJ\xFF");
}

/* What a reader that has lost its place could take for a frame, a stream or a chunk to skip. */
static void put_decoy(struct container *avi)
{
    static const char *const tags[] = {"00dc", "00db", "00pc", "00wc", "JUNK", "ix00", "strh"};
    const char *tag = PICK(avi->recipe->choices, tags);
    if (strcmp(tag, "strh") == 0) {
        put_strh(&avi->file, "vids", 1);
        put_strf(&avi->file, (struct dib){5, 5, 8, 1, 0});
    } else {
        const size_t chunk = put_chunk(&avi->file, tag, BYTES(1, 1, 1, 0, END_OF_BITMAP));
        if (one_in(avi->recipe->choices, 2))
            set_le(&avi->file, chunk + 4, 4, choose(avi->recipe->choices, 100));
    }
}

static void put_metadata(struct container *avi, const char *tag)
{
    const size_t chunk = begin_chunk(&avi->file, tag);
    put_noise(&avi->file, avi->recipe->choices, choose(avi->recipe->choices, 6), 256);
    if (one_in(avi->recipe->choices, 8))
        put_decoy(avi);
    end_with_any_pad(avi, chunk);
}

static void put_metadata_list(struct container *avi)
{
    static const char *const tags[] = {"ISFT", "dmlh", "JUNK", "amvh", "vprp", "0abc"};
    const bool is_info = one_in(avi->recipe->choices, 2);
    const size_t list = begin_chunk(&avi->file, is_info ? "LISTINFO" : "LISTodml");
    for (uint32_t left = choose(avi->recipe->choices, 3); left > 0; left--) {
        if (one_in(avi->recipe->choices, 16))
            put_decoy(avi);
        else
            put_metadata(avi, one_in(avi->recipe->choices, 4) ? PICK(avi->recipe->choices, tags)
                                                              : tags[!is_info]);
    }
    end_chunk(&avi->file, list);
}

static void put_padding(struct container *avi)
{
    /* The size 0x3030 reads as the number of stream 00. */
    static const size_t large_sizes[] = {0x3030, 600, 1200, 2000};
    const size_t chunk = begin_chunk(&avi->file, one_in(avi->recipe->choices, 2) ? "PAD " : "JUNK");
    put_repeated(&avi->file, 0,
                 one_in(avi->recipe->choices, 16) ? PICK(avi->recipe->choices, large_sizes)
                                                  : choose(avi->recipe->choices, 9));
    end_with_any_pad(avi, chunk);
}

/* The chunks that may stand between any two others, outside a movi. */
static void put_extras(struct container *avi)
{
    static const char *const tags[] = {"strn", "strd", "vprp", "vedt", "IDIT", "DISP"};
    for (size_t i = 0; i < 3 && takes_liberty(avi->recipe, 5); i++) {
        const uint32_t kind = choose(avi->recipe->choices, 3);
        if (kind == 0)
            put_padding(avi);
        else if (kind == 1)
            put_metadata(avi, PICK(avi->recipe->choices, tags));
        else
            put_metadata_list(avi);
    }
}

/* Varies the avih or strh that was put last. Each has 14 fields of four bytes. */
static void vary_header(struct container *avi, size_t chunk)
{
    static const uint32_t values[] = {0, 1, 0x20, 0x110, 100000, INT32_MAX, UINT32_MAX};
    for (size_t i = 0; i < 4 && takes_liberty(avi->recipe, 3); i++) {
        const size_t field = 1 + choose(avi->recipe->choices, 13);
        set_le(&avi->file, chunk + 8 + 4 * field, 4, PICK(avi->recipe->choices, values));
    }
    if (takes_liberty(avi->recipe, 16)) {
        put_repeated(&avi->file, 0, 8);
        avi->file.size -= choose(avi->recipe->choices, 25);
        end_with_any_pad(avi, chunk);
    }
}

static void put_hdrl(struct container *avi, struct dib dib, uint32_t frames)
{
    struct bytes *file = &avi->file;
    const size_t hdrl = begin_chunk(file, "LISThdrl");
    put_extras(avi);
    const size_t avih = file->size;
    put_avih(file, dib, frames);
    vary_header(avi, avih);
    put_extras(avi);

    const size_t strl = begin_chunk(file, "LISTstrl");
    const size_t strh = file->size;
    put_strh(file, "vids", frames);
    vary_header(avi, strh);
    put_extras(avi);
    const size_t header = file->size + 8;
    put_strf(file, dib);
    if (takes_liberty(avi->recipe, 16))
        set_le(file, header, 4, file->size - header - choose(avi->recipe->choices, 3));
    if (takes_liberty(avi->recipe, 4))
        memcpy(file->data + header + 16, one_in(avi->recipe->choices, 2) ? "mrle" : "MrLE", 4);
    put_extras(avi);
    end_chunk(file, strl);
    put_extras(avi);
    end_chunk(file, hdrl);
}

static void begin_movi(struct container *avi)
{
    put_extras(avi);
    avi->movi = begin_chunk(&avi->file, "LISTmovi");
    avi->index_base = takes_liberty(avi->recipe, 3) ? 0 : avi->movi + 8;
}

struct container begin_container(const struct recipe *recipe, struct dib dib, uint32_t frames,
                                 bool has_placeholders)
{
    struct container avi = {.recipe = recipe, .has_index = true};
    begin_chunk(&avi.file, "RIFFAVI ");
    put_extras(&avi);
    put_hdrl(&avi, dib, frames);
    if (has_placeholders) {
        /* FFmpeg keeps room before the frames for an OpenDML index and an odml list. */
        put_chunk(&avi.file, "JUNK",
                  (struct bytes){(uint8_t[32]){4, [8] = '0', '0', 'd', 'c'}, 32, 0});
        put_chunk(&avi.file, "JUNK", (struct bytes){(uint8_t[260]){"odmldmlh\xF8"}, 260, 0});
    }
    begin_movi(&avi);
    return avi;
}

void put_stream_chunk(struct container *avi, const char *tag, struct bytes data)
{
    const size_t rec = takes_liberty(avi->recipe, 8) ? begin_chunk(&avi->file, "LISTrec ") : 0;
    if (takes_liberty(avi->recipe, 6))
        put_padding(avi);
    const size_t chunk = begin_chunk(&avi->file, tag);
    put_data(&avi->file, data.data, data.size);
    end_with_any_pad(avi, chunk);
    if (rec != 0)
        end_chunk(&avi->file, rec);
    const bool is_key_frame = (avi->index.size == 0) != takes_liberty(avi->recipe, 2);
    put_text(&avi->index, tag);
    put_le(&avi->index, 4, is_key_frame ? 0x10 : 0);
    put_le(&avi->index, 4, chunk - avi->index_base);
    put_le(&avi->index, 4, data.size);
}

/* Only the first RIFF chunk can have an index. */
static void end_riff(struct container *avi)
{
    end_chunk(&avi->file, avi->movi);
    put_extras(avi);
    if (avi->has_index && avi->riff == 0)
        put_chunk(&avi->file, "idx1", avi->index);
    put_extras(avi);
    end_chunk(&avi->file, avi->riff);
}

void maybe_extend(struct container *avi)
{
    if (!takes_liberty(avi->recipe, 12))
        return;
    end_riff(avi);
    avi->riff = begin_chunk(&avi->file, "RIFFAVIX");
    begin_movi(avi);
}

struct bytes end_container(struct container *avi)
{
    end_riff(avi);
    if (takes_liberty(avi->recipe, 4))
        put_repeated(&avi->file, 0, choose(avi->recipe->choices, 40));
    free_bytes(&avi->index);
    return avi->file;
}
