/* What the bytes of a file can be. Each part has one kind and one name on the map. */
#ifndef RLG_CORE_PARTS_H
#define RLG_CORE_PARTS_H

/* ROW(part, kind, name). The unchecked parts come first, since they also index the tally. */
/* clang-format off */
#define UNCHECKED_PARTS(ROW)                                              \
    ROW(UNCHECKED_COMMENTS,      UNCHECKED, "comments")                   \
    ROW(UNCHECKED_PROFILE,       UNCHECKED, "colour profile")             \
    ROW(UNCHECKED_COLOURS,       UNCHECKED, "colours that no pixel uses") \
    ROW(UNCHECKED_EMPTY_IMAGE,   UNCHECKED, "image without channels")     \
    ROW(UNCHECKED_METADATA,      UNCHECKED, "metadata")                   \
    ROW(UNCHECKED_STREAM,        UNCHECKED, "sound or another stream")    \
    ROW(UNCHECKED_INDEX,         UNCHECKED, "index entries")              \
    ROW(UNCHECKED_CHUNK_HEADERS, UNCHECKED, "header of a list or of padding") \
    ROW(UNCHECKED_PNG,           UNCHECKED, "PNG picture")                \
    ROW(UNCHECKED_ARCHIVE,       UNCHECKED, "other contents of the archive")

#define OTHER_PARTS(ROW)                                    \
    ROW(PART_FILE_HEADER,   HEADER,  "file header")         \
    ROW(PART_IMAGE_HEADER,  HEADER,  "image header")        \
    ROW(PART_STREAM_HEADER, HEADER,  "stream header")       \
    ROW(PART_CHUNK_HEADER,  HEADER,  "chunk header")        \
    ROW(PART_COLOUR_MASKS,  HEADER,  "colour masks")        \
    ROW(PART_DIRECTORY,     HEADER,  "directory")           \
    ROW(PART_INDEX,         HEADER,  "index")               \
    ROW(PART_FOOTER,        HEADER,  "footer")              \
    ROW(PART_PALETTE,       PALETTE, "palette")             \
    ROW(PART_BACKGROUND,    PALETTE, "background colour")   \
    ROW(PART_PIXELS,        PIXELS,  "pixel data")          \
    ROW(PART_MASK,          PIXELS,  "transparency mask")   \
    ROW(PART_PADDING,       PADDING, "padding")             \
    ROW(PART_MEMBER,        UNCHECKED, "member")            \
    ROW(PART_UNUSED,        HIDDEN,  "unused bytes")        \
    ROW(PART_TRAILING,      HIDDEN,  "trailing data")
/* clang-format on */

#define PART_ENUMERATOR(part, kind, name) part,
enum part {
    UNCHECKED_PARTS(PART_ENUMERATOR) OTHER_PARTS(PART_ENUMERATOR) PARTS,
    UNCHECKED_KINDS = UNCHECKED_ARCHIVE + 1
};
#undef PART_ENUMERATOR

#endif
