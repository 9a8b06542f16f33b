#include "libav.h"

#include <libavcodec/avcodec.h>
#include <libavutil/imgutils.h>
#include <libswscale/swscale.h>
#include <stdlib.h>
#include <string.h>

#include "core/reader.h"
#include "microsoft/writer.h"
#include "require.h"

enum {
    OUTPUT_PADDING = 64 /* libswscale may write past the last row */
};

struct step {
    AVCodecContext *decoder;
    AVPacket *packet;
};

struct libav {
    struct bytes decoders; /* of AVCodecContext pointers */
    struct bytes steps;    /* of struct step */
    AVFrame *frame;
    enum libav_delivery delivery;
    struct bytes output;
};

static void *allocated(void *memory)
{
    if (memory == NULL)
        abort();
    return memory;
}

static AVCodecContext *open_decoder(struct libav *libav, enum AVCodecID id, const uint8_t *strf)
{
    AVCodecContext *decoder = allocated(avcodec_alloc_context3(avcodec_find_decoder(id)));
    decoder->thread_count = 1;
    if (strf != NULL) {
        decoder->width = (int)le32(strf + 4);
        decoder->height = (int)le32(strf + 8);
        decoder->bits_per_coded_sample = (int)le16(strf + 14);
    }
    require(avcodec_open2(decoder, NULL, NULL) == 0, "avcodec_open2");
    put_data(&libav->decoders, &decoder, sizeof(AVCodecContext *));
    return decoder;
}

static void add_step(struct libav *libav, AVCodecContext *decoder, const uint8_t *data, size_t size)
{
    const struct step step = {decoder, allocated(av_packet_alloc())};
    require(av_new_packet(step.packet, (int)size) == 0, "a packet");
    memcpy(step.packet->data, data, size);
    put_data(&libav->steps, &step, sizeof step);
}

/* Bitmaps of one size share a decoder. One that changed its size would allocate its frames again.
 */
static void add_bitmap(struct libav *libav, const struct files *files, size_t index)
{
    const struct bytes *file = &files->file[index];
    size_t first = 0;
    while (memcmp(files->file[first].data + BMP_WIDTH, file->data + BMP_WIDTH, 8) != 0)
        first++;
    const struct step *steps = (const void *)libav->steps.data;
    AVCodecContext *decoder = first < libav->steps.size / sizeof *steps
                                  ? steps[first].decoder
                                  : open_decoder(libav, AV_CODEC_ID_BMP, NULL);
    add_step(libav, decoder, file->data, file->size);
}

/* libavcodec takes tokens that have a raw frame's size for raw, so they get two bytes more. */
static void add_frame(struct libav *libav, AVCodecContext *decoder, const uint8_t *data,
                      size_t size)
{
    require(decoder != NULL, "the header comes before the frames");
    const int row_size = (decoder->width * decoder->bits_per_coded_sample + 31) / 32 * 4;
    const bool is_ambiguous =
        size == (size_t)row_size * (size_t)decoder->height && be16(data + size - 2) == 1;
    struct bytes frame = {0};
    put_data(&frame, data, size);
    put_repeated(&frame, 0, is_ambiguous ? 2 : 0);
    add_step(libav, decoder, frame.data, frame.size);
    free_bytes(&frame);
}

/* The file is valid, and has one stream. libavcodec takes no empty frames. */
static void add_animation(struct libav *libav, const struct bytes *file)
{
    AVCodecContext *decoder = NULL;
    for (size_t at = 12; at < 8 + le32(file->data + 4);) {
        const uint8_t *chunk = file->data + at;
        const size_t size = le32(chunk + 4);
        if (memcmp(chunk, "strf", 4) == 0)
            decoder = open_decoder(libav, AV_CODEC_ID_MSRLE, chunk + 8);
        else if (memcmp(chunk, "00d", 3) == 0 && size > 0)
            add_frame(libav, decoder, chunk + 8, size);
        at += memcmp(chunk, "LIST", 4) == 0 ? 12 : 8 + size + size % 2;
    }
}

static struct libav *new_libav(enum libav_delivery delivery)
{
    av_log_set_level(AV_LOG_QUIET);
    struct libav *libav = must_allocate(sizeof *libav);
    *libav = (struct libav){.frame = allocated(av_frame_alloc()), .delivery = delivery};
    return libav;
}

struct libav *open_libav_decoder(const struct files *files, const char *name)
{
    const AVCodec *codec = avcodec_find_decoder_by_name(name);
    require(codec != NULL, "libavcodec has the decoder");
    struct libav *libav = new_libav(LIBAV_CONVERTS);
    for (size_t i = 0; i < files->count; i++)
        add_step(libav, open_decoder(libav, codec->id, NULL), files->file[i].data,
                 files->file[i].size);
    return libav;
}

struct libav *open_libav(const struct files *files, enum libav_delivery delivery)
{
    struct libav *libav = new_libav(delivery);
    for (size_t i = 0; i < files->count; i++) {
        if (files->file[i].data[0] == 'B')
            add_bitmap(libav, files, i);
        else
            add_animation(libav, &files->file[i]);
    }
    return libav;
}

void close_libav(struct libav *libav)
{
    av_frame_free(&libav->frame);
    for (size_t at = 0; at < libav->steps.size; at += sizeof(struct step))
        av_packet_free(&((struct step *)(libav->steps.data + at))->packet);
    for (size_t at = 0; at < libav->decoders.size; at += sizeof(AVCodecContext *)) {
        AVCodecContext **decoder = (AVCodecContext **)(libav->decoders.data + at);
        sws_freeContext((*decoder)->opaque);
        avcodec_free_context(decoder);
    }
    free_bytes(&libav->steps);
    free_bytes(&libav->decoders);
    free_bytes(&libav->output);
    free(libav);
}

static uint8_t *room_for_frame(struct libav *libav, size_t pixel_size)
{
    const size_t size = pixel_size * (size_t)libav->frame->width * (size_t)libav->frame->height;
    if (libav->output.size < size + OUTPUT_PADDING)
        put_repeated(&libav->output, 0, size + OUTPUT_PADDING - libav->output.size);
    return libav->output.data;
}

static void copy_out(struct libav *libav)
{
    const AVFrame *frame = libav->frame;
    av_image_copy_plane(room_for_frame(libav, 1), frame->width, frame->data[0], frame->linesize[0],
                        frame->width, frame->height);
}

/* Each decoder keeps its converter, so only the first run pays for making it. */
static void convert(struct libav *libav, AVCodecContext *decoder)
{
    const AVFrame *frame = libav->frame;
    if (decoder->opaque == NULL)
        decoder->opaque =
            allocated(sws_getContext(frame->width, frame->height, frame->format, frame->width,
                                     frame->height, AV_PIX_FMT_RGBA, SWS_POINT, NULL, NULL, NULL));
    require(sws_scale(decoder->opaque, (const uint8_t *const *)frame->data, frame->linesize, 0,
                      frame->height, (uint8_t *[4]){room_for_frame(libav, 4)},
                      (int[4]){4 * frame->width}) == frame->height,
            "sws_scale");
}

size_t libav_images(const struct libav *libav)
{
    return libav->steps.size / sizeof(struct step);
}

bool try_libav_image(struct libav *libav, size_t number)
{
    const struct step *step = (const struct step *)libav->steps.data + number;
    /* While we hold its last frame, the video decoder would have to copy its canvas. */
    av_frame_unref(libav->frame);
    if (avcodec_send_packet(step->decoder, step->packet) != 0 ||
        avcodec_receive_frame(step->decoder, libav->frame) != 0)
        return false;
    if (libav->delivery == LIBAV_COPIES)
        copy_out(libav);
    else if (libav->delivery == LIBAV_CONVERTS)
        convert(libav, step->decoder);
    return true;
}

bool try_libav(struct libav *libav)
{
    for (size_t number = 0; number < libav_images(libav); number++) {
        if (!try_libav_image(libav, number))
            return false;
    }
    return true;
}

void run_libav(void *argument)
{
    require(try_libav(argument), "libavcodec decodes every input");
}

const uint8_t *libav_output(const struct libav *libav)
{
    return libav->output.data;
}

bool libav_agrees(const struct libav *libav, const uint8_t *indices)
{
    const AVFrame *frame = libav->frame;
    const size_t width = (size_t)frame->width;
    for (ptrdiff_t y = 0; y < frame->height; y++, indices += width) {
        if (memcmp(frame->data[0] + y * frame->linesize[0], indices, width) != 0)
            return false;
    }
    return true;
}
