/*
 * An archive passes over an AVI of another codec unchecked. So this search, unlike the checks of
 * streams.c, goes on after a fault and counts repeated and misplaced headers too: a decoy must not
 * hide a stream of ours that some player would take.
 */
#include "containers/avi/codec.h"

#include "core/text.h"
#include "formats/microsoft/rle.h"

bool rlg_avi_is_our_codec(uint32_t compression)
{
    const uint32_t lower_case = 0x20202020;
    return is_rle4_or_rle8(compression) || (compression | lower_case) == FOURCC('m', 'r', 'l', 'e');
}

/* Moves past the next list of this type. */
/*@ requires is_reader(*parent);
    assigns WALKING(walk), parent->at, *list;
    ensures is_reader(*parent);
    ensures \result ==> is_reader(list->data) && parent->at > \old(parent->at); */
static bool find_list(struct walk *walk, struct reader *parent, uint32_t type, struct chunk *list)
{
    /*@ loop invariant is_reader(*parent) && parent->at >= \at(parent->at, Pre);
        loop assigns WALKING(walk), parent->at, *list;
        loop variant parent->end - parent->at; */
    while (rlg_avi_next_chunk(walk, parent, list) == CHUNK_FOUND) {
        if (is_list(list, type))
            return true;
    }
    return false;
}

/* Whether a strl may be video of ours. For video of another codec, it sets `other_codec`. */
//@ requires is_reader(strl); assigns WALKING(walk), *other_codec;
static bool may_be_ours(struct walk *walk, struct reader strl, struct codec *other_codec)
{
    bool is_video = false;
    bool may_name_ours = false;
    struct codec codec = {0};
    /*@ loop invariant is_reader(strl);
        loop assigns WALKING(walk), strl.at, chunk, is_video, may_name_ours, codec;
        loop variant strl.end - strl.at; */
    for (struct chunk chunk; rlg_avi_next_chunk(walk, &strl, &chunk) == CHUNK_FOUND;) {
        if (chunk.tag == TAG_STRH && next_is(&chunk.data, "vids", TAG_SIZE))
            is_video = true;
        if (chunk.tag != TAG_STRF)
            continue;
        struct dib_header header;
        if (!rlg_dib_read_fields(&chunk.data, DIB_INFO_SIZE, &header) ||
            rlg_avi_is_our_codec(header.compression))
            may_name_ours = true;
        else
            codec = codec_of(&header);
    }
    if (!is_video)
        return false;
    *other_codec = codec;
    return may_name_ours || codec.offset == 0;
}

//@ requires is_reader(input); assigns WALKING(walk), *codec;
static bool find_other_codec(struct walk *walk, struct reader input, struct codec *codec)
{
    struct chunk riff;
    if (rlg_avi_next_chunk(walk, &input, &riff) != CHUNK_FOUND)
        return false;
    codec->offset = 0; /* No field can be there. */
    /*@ loop invariant is_reader(riff.data);
        loop assigns WALKING(walk), riff.data.at, hdrl, *codec;
        loop variant riff.data.end - riff.data.at; */
    for (struct chunk hdrl; find_list(walk, &riff.data, LIST_HDRL, &hdrl);) {
        /*@ loop invariant is_reader(hdrl.data);
            loop assigns WALKING(walk), hdrl.data.at, strl, *codec;
            loop variant hdrl.data.end - hdrl.data.at; */
        for (struct chunk strl; find_list(walk, &hdrl.data, LIST_STRL, &strl);) {
            if (may_be_ours(walk, strl.data, codec))
                return false;
        }
    }
    return codec->offset != 0;
}

bool rlg_avi_has_other_codec(struct walk *walk, struct reader input, struct codec *codec)
{
    const bool was_muted = mute(walk);
    const bool found = find_other_codec(walk, input, codec);
    unmute(walk, was_muted);
    return found;
}

/* A codec is four letters, or one of the small numbers that a bitmap's compression can be. */
bool rlg_avi_report_codec(struct walk *walk, struct codec codec)
{
    struct text letters = {0};
    rlg_text_string(&letters, STRING("the codec "));
    append_tag(&letters, codec.compression);
    const struct string numbered =
        codec.compression == 0 ? STRING("uncompressed video") : STRING("the codec number %a");
    return rlg_report_with_detail(
        walk, RLG_UNSUPPORTED_VARIANT, codec.offset, RLG_NONE, codec.compression,
        codec.compression <= UINT16_MAX ? numbered : STRING_IN(letters.chars));
}
