/*
 * FFmpeg must find the same stream, frames and pixels in every AVI and bitmap that is strictly
 * valid. Few mutations keep a file so, and therefore each input also builds an AVI and a bitmap.
 * Packages: libavformat-dev
 * Seeds: avi bmp
 */
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/pixdesc.h>
#include <stdlib.h>
#include <string.h>

#include "harness/fuzz.h"
#include "microsoft/writer.h"
#include "parts.h"

enum {
    MAX_PIXELS = 1 << 16,
    MAX_TOTAL_PIXELS = 1 << 20,
    WORKSPACE_SIZE = 3 * MAX_PIXELS,
    IO_BUFFER_SIZE = 4096,
};

/* FFmpeg reads one file from memory, and can open nothing else. */
struct player {
    const uint8_t *data;
    int64_t size;
    int64_t position;
    AVIOContext *io;
    AVFormatContext *demuxer;
    AVCodecContext *decoder;
    AVPacket *packet;
    AVFrame *frame;
};

static int read_memory(void *opaque, uint8_t *buffer, int size)
{
    struct player *player = opaque;
    if (player->position >= player->size)
        return AVERROR_EOF;
    const int count = (int)FFMIN(size, player->size - player->position);
    memcpy(buffer, player->data + player->position, (size_t)count);
    player->position += count;
    return count;
}

static int64_t seek_memory(void *opaque, int64_t offset, int whence)
{
    struct player *player = opaque;
    if (whence == AVSEEK_SIZE)
        return player->size;
    if (whence != SEEK_SET || offset < 0)
        return -1;
    player->position = offset;
    return offset;
}

/* Requires one stream, of the codec that we checked. */
static void open_player(struct player *player, bool is_avi)
{
    av_log_set_level(AV_LOG_QUIET);
    player->io = avio_alloc_context(av_malloc(IO_BUFFER_SIZE), IO_BUFFER_SIZE, 0, player,
                                    read_memory, NULL, seek_memory);
    player->demuxer = avformat_alloc_context();
    REQUIRE(player->io != NULL && player->demuxer != NULL);
    player->demuxer->pb = player->io;
    player->demuxer->protocol_whitelist = av_strdup("none");
    const AVInputFormat *format = av_find_input_format(is_avi ? "avi" : "bmp_pipe");
    REQUIRE(format != NULL && avformat_open_input(&player->demuxer, "", format, NULL) == 0);
    REQUIRE(player->demuxer->nb_streams == 1);

    const AVCodecParameters *stream = player->demuxer->streams[0]->codecpar;
    REQUIRE(stream->codec_id == (is_avi ? AV_CODEC_ID_MSRLE : AV_CODEC_ID_BMP));
    const AVCodec *codec = avcodec_find_decoder(stream->codec_id);
    player->decoder = avcodec_alloc_context3(codec);
    player->packet = av_packet_alloc();
    player->frame = av_frame_alloc();
    REQUIRE(player->decoder != NULL && player->packet != NULL && player->frame != NULL);
    REQUIRE(avcodec_parameters_to_context(player->decoder, stream) >= 0);
    REQUIRE(avcodec_open2(player->decoder, codec, NULL) == 0);
}

static void close_player(struct player *player)
{
    av_frame_free(&player->frame);
    av_packet_free(&player->packet);
    avcodec_free_context(&player->decoder);
    avformat_close_input(&player->demuxer);
    av_freep(&player->io->buffer);
    avio_context_free(&player->io);
}

static bool next_packet(struct player *player)
{
    av_packet_unref(player->packet);
    return av_read_frame(player->demuxer, player->packet) == 0;
}

static bool decode_packet(struct player *player)
{
    return avcodec_send_packet(player->decoder, player->packet) == 0 &&
           avcodec_receive_frame(player->decoder, player->frame) == 0;
}

/* Alpha is not compared: FFmpeg has index 0 where we have a transparent, skipped pixel. */
static void require_same_indices(const rlg_image *image, const uint8_t *indices,
                                 const AVFrame *frame)
{
    REQUIRE(frame->format == AV_PIX_FMT_PAL8);
    for (size_t y = 0; y < image->height; y++) {
        const uint8_t *row = frame->data[0] + (ptrdiff_t)y * frame->linesize[0];
        REQUIRE(memcmp(row, indices + y * image->width, image->width) == 0);
    }
    for (size_t i = 0; i < image->palette_entries; i++) {
        const uint8_t *ours = image->palette + 4 * i;
        uint32_t theirs;
        memcpy(&theirs, frame->data[1] + 4 * i, sizeof theirs);
        REQUIRE((theirs & 0xFFFFFF) == ours[0] * 65536U + ours[1] * 256U + ours[2]);
    }
}

static uint32_t number_at(const uint8_t *data, size_t offset)
{
    const uint8_t *bytes = data + offset;
    return bytes[0] + 256U * (bytes[1] + 256U * (bytes[2] + 256U * bytes[3]));
}

/* FFmpeg takes the whole spare byte of a 32-bit pixel for alpha, however few bits its mask has. */
static bool has_narrow_alpha(const uint8_t *bitmap)
{
    if (number_at(bitmap, BMP_HEADER) < 56 || number_at(bitmap, BMP_COMPRESSION) != 3)
        return false;
    const uint32_t mask = number_at(bitmap, BMP_MASKS + 12);
    return mask != 0 && mask != 0xFF && mask != 0xFF000000;
}

static bool is_invisible(const uint8_t *rgba, size_t pixels)
{
    while (pixels > 0 && rgba[4 * pixels - 1] == 0)
        pixels--;
    return pixels == 0;
}

/* FFmpeg keeps a channel's own width, so its values are brought to 8 bits here. */
static void require_same_colours(const rlg_image *image, const uint8_t *rgba,
                                 const struct player *player)
{
    const AVFrame *frame = player->frame;
    static uint16_t values[MAX_PIXELS];
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(frame->format);
    REQUIRE(format->flags & AV_PIX_FMT_FLAG_RGB);
    /* It drops the alpha of 16-bit pixels, and any alpha that is 0 in every pixel. */
    if (format->nb_components == 3 && (image->flags & RLG_IMAGE_ALPHA))
        REQUIRE(format->comp[0].depth < 8 ||
                is_invisible(rgba, (size_t)image->width * image->height));
    const int channels = has_narrow_alpha(player->data) ? 3 : format->nb_components;
    const uint8_t *planes[4] = {frame->data[0]};
    for (int y = 0; y < frame->height; y++, rgba += (size_t)4 * image->width) {
        for (int c = 0; c < channels; c++) {
            const unsigned greatest = (1U << format->comp[c].depth) - 1;
            av_read_image_line(values, planes, frame->linesize, format, 0, y, c, frame->width, 0);
            for (int x = 0; x < frame->width; x++)
                REQUIRE(rgba[4 * x + c] == (510U * values[x] + greatest) / (2 * greatest));
        }
    }
}

static void require_same_pixels(rlg_context *context, const rlg_image *image,
                                const struct player *player)
{
    const AVFrame *frame = player->frame;
    static uint8_t pixels[4 * MAX_PIXELS];
    const rlg_layout layout = image->flags & RLG_IMAGE_INDEXED ? RLG_INDEX8 : RLG_RGBA8;
    REQUIRE(rlg_decode(context, layout, pixels, sizeof pixels, 0) == RLG_OK);
    REQUIRE(frame->width == (int)image->width && frame->height == (int)image->height);
    if (layout == RLG_INDEX8)
        require_same_indices(image, pixels, frame);
    else
        require_same_colours(image, pixels, player);
}

static bool has_masks_that_ffmpeg_knows(const uint8_t *bitmap)
{
    static const uint32_t known[][4] = {{16, 0xF800, 0x7E0, 0x1F},
                                        {16, 0x7C00, 0x3E0, 0x1F},
                                        {16, 0xF00, 0xF0, 0xF},
                                        {32, 0xFF0000, 0xFF00, 0xFF},
                                        {32, 0xFF000000, 0xFF0000, 0xFF00},
                                        {32, 0xFF, 0xFF00, 0xFF0000},
                                        {32, 0xFF00, 0xFF0000, 0xFF000000}};
    const uint32_t ours[4] = {bitmap[BMP_BITS], number_at(bitmap, BMP_MASKS),
                              number_at(bitmap, BMP_MASKS + 4), number_at(bitmap, BMP_MASKS + 8)};
    for (size_t i = 0; i < FF_ARRAY_ELEMS(known); i++) {
        if (memcmp(known[i], ours, sizeof ours) == 0)
            return true;
    }
    return false;
}

/* FFmpeg does not know every header, depth and compression, nor quite OS/2's file size. */
static bool may_be_refused(const uint8_t *bitmap, size_t size)
{
    const uint32_t header = number_at(bitmap, BMP_HEADER);
    if (number_at(bitmap, BMP_FILE_SIZE) != size)
        return true;
    if (header == 12)
        return bitmap[BMP_CORE_BITS] == 2;
    if (header != 40 && header != 56 && header != 64 && header != 108 && header != 124)
        return true;
    const uint32_t compression = number_at(bitmap, BMP_COMPRESSION);
    return bitmap[BMP_BITS] == 2 || compression > 3 ||
           (compression == 3 && !has_masks_that_ffmpeg_knows(bitmap));
}

static void compare_images(rlg_context *context, struct player *player, bool is_avi)
{
    static uint8_t workspace[WORKSPACE_SIZE];
    REQUIRE(rlg_open(context, player->data, (size_t)player->size) == RLG_OK);
    REQUIRE(rlg_set_workspace(context, workspace, sizeof workspace) == RLG_OK);
    for (const rlg_image *image; rlg_next_image(context, &image) == RLG_OK;) {
        /* An empty chunk repeats the canvas. FFmpeg drops it, and shows the last frame longer. */
        if (is_avi && number_at(player->data, (size_t)image->offset + 4) == 0)
            continue;
        REQUIRE(next_packet(player));
        REQUIRE(!is_avi || player->packet->pos == (int64_t)image->offset + 8);
        if (!decode_packet(player)) {
            REQUIRE(!is_avi && may_be_refused(player->data, (size_t)player->size));
            continue;
        }
        require_same_pixels(context, image, player);
    }
    REQUIRE(!next_packet(player));
}

static rlg_context *strict_context(void)
{
    static void *memory;
    if (memory == NULL)
        memory = fuzz_allocate(rlg_context_size());
    rlg_context *context = rlg_context_init(memory, rlg_context_size());
    const uint64_t formats = RLG_FORMAT_BIT(RLG_FORMAT_AVI) | RLG_FORMAT_BIT(RLG_FORMAT_BMP);
    REQUIRE(rlg_set_option(context, RLG_STRICT, 1) == RLG_OK);
    REQUIRE(rlg_set_option(context, RLG_FORMATS, formats) == RLG_OK);
    REQUIRE(rlg_set_option(context, RLG_MAX_PIXELS, MAX_PIXELS) == RLG_OK);
    REQUIRE(rlg_set_option(context, RLG_MAX_TOTAL_PIXELS, MAX_TOTAL_PIXELS) == RLG_OK);
    return context;
}

static void compare_if_strictly_valid(const uint8_t *data, size_t size)
{
    rlg_context *context = strict_context();
    if (rlg_validate(context, data, size) != RLG_VALID)
        return;
    const bool is_avi = rlg_get_report(context)->format == RLG_FORMAT_AVI;
    struct player player = {.data = data, .size = (int64_t)size};
    open_player(&player, is_avi);
    compare_images(context, &player, is_avi);
    close_player(&player);
}

static void compare_generated(const uint8_t *data, size_t size, rlg_format format)
{
    struct choices choices = choices_from_bytes(data, size);
    struct bytes file =
        generate_file((struct recipe){.choices = &choices, .format = format, .is_loose = true});
    save_if_asked(file.data, file.size);
    compare_if_strictly_valid(file.data, file.size);
    free_bytes(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    compare_if_strictly_valid(data, size);
    compare_generated(data, size, RLG_FORMAT_AVI);
    compare_generated(data, size, RLG_FORMAT_BMP);
    return 0;
}
