/* The Walk type: a context with one input, and the memory that the library borrows for it. */
#include "native.h"

#include <math.h>
#include <rleguard/clean.h>
#include <rleguard/draw.h>
#include <rleguard/fix.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_COMMENT_BYTES = 4096 /* for all the comments in one file together, as in rle-validate */
};

struct walk {
    PyObject base;
    PyThread_type_lock lock; /* held while a method runs */
    struct watch watch;
    Py_buffer input;
    PyObject *palette; /* bytes, or None */
    uint8_t *memory;   /* for the context, and then for an encoder */
    rlg_context *context;
    void *workspace;
    size_t workspace_size;
    const rlg_image *image; /* the one that can be decoded now, or NULL */
};

/* Evaluates an expression that uses no Python object. It is false after an exception. */
#define WATCHED(walk, expression)                                                                  \
    (watch_start(&(walk)->watch), (void)(expression), watch_stop(&(walk)->watch))

static bool succeeded(rlg_result result)
{
    if (result != RLG_OK)
        PyErr_SetString(PyExc_SystemError, "rleguard: the library refused a call");
    return result == RLG_OK;
}

/* ---- Making and freeing ---- */

static rlg_result set_option(rlg_context *context, unsigned option, uint64_t value)
{
    return rlg_set_option(context, option, value);
}

static rlg_result set_policy(rlg_context *context, unsigned code, uint64_t policy)
{
    return rlg_set_policy(context, code, (rlg_policy)policy);
}

/* Calls `set` with each key and value of a dict of numbers. */
static bool set_each(rlg_context *context, PyObject *dict,
                     rlg_result (*set)(rlg_context *, unsigned, uint64_t))
{
    PyObject *key;
    PyObject *value;
    for (Py_ssize_t position = 0; PyDict_Next(dict, &position, &key, &value);) {
        const unsigned number = (unsigned)PyLong_AsUnsignedLong(key);
        const uint64_t setting = PyLong_AsUnsignedLongLong(value);
        if (PyErr_Occurred() || !succeeded(set(context, number, setting)))
            return false;
    }
    return true;
}

static bool set_palette(struct walk *walk, PyObject *palette)
{
    char *rgb = NULL;
    Py_ssize_t size = 0;
    walk->palette = Py_NewRef(palette);
    return (palette == Py_None || PyBytes_AsStringAndSize(palette, &rgb, &size) == 0) &&
           succeeded(rlg_set_palette(walk->context, rgb, (size_t)size));
}

static bool set_up(struct walk *walk, PyObject *arguments)
{
    PyObject *options;
    PyObject *policies;
    PyObject *palette;
    if (!PyArg_ParseTuple(arguments, "y*O!O!O", &walk->input, &PyDict_Type, &options, &PyDict_Type,
                          &policies, &palette))
        return false;
    /* Were these two blocks, glibc would hand their pages back to the system after each call. */
    walk->memory = PyMem_Malloc(rlg_context_size() + rlg_encoder_size());
    walk->context = rlg_context_init(walk->memory, rlg_context_size());
    walk->lock = PyThread_allocate_lock();
    if (walk->context == NULL || walk->lock == NULL) {
        PyErr_NoMemory();
        return false;
    }
    watch_allow(&walk->watch, HUGE_VAL);
    return succeeded(rlg_set_progress(walk->context, watch_progress, &walk->watch)) &&
           set_each(walk->context, options, set_option) &&
           set_each(walk->context, policies, set_policy) && set_palette(walk, palette);
}

static PyObject *new_walk(PyTypeObject *type, PyObject *arguments, PyObject *keywords)
{
    (void)keywords;
    PyObject *self = PyType_GenericAlloc(type, 0);
    if (self != NULL && !set_up((struct walk *)self, arguments))
        Py_CLEAR(self);
    return self;
}

static void free_walk(PyObject *self)
{
    struct walk *walk = (struct walk *)self;
    PyTypeObject *type = Py_TYPE(self);
    PyBuffer_Release(&walk->input);
    Py_XDECREF(walk->palette);
    PyMem_Free(walk->memory);
    PyMem_Free(walk->workspace);
    if (walk->lock != NULL)
        PyThread_free_lock(walk->lock);
    PyObject_Free(self);
    Py_DECREF((PyObject *)type);
}

/* ---- Walking ---- */

/* The workspace is replaced only when it must grow, since that makes an AVI repaint its frames. */
static bool reserve_workspace(struct walk *walk, size_t size)
{
    if (size <= walk->workspace_size)
        return true;
    void *memory = PyMem_Malloc(size);
    if (memory == NULL) {
        PyErr_NoMemory();
        return false;
    }
    PyMem_Free(walk->workspace);
    walk->workspace = memory;
    walk->workspace_size = size;
    return succeeded(rlg_set_workspace(walk->context, memory, size));
}

static PyObject *allow_time(struct walk *walk, PyObject *arguments)
{
    double seconds;
    if (!PyArg_ParseTuple(arguments, "d", &seconds))
        return NULL;
    watch_allow(&walk->watch, seconds);
    return Py_NewRef(Py_None);
}

static bool open_input(struct walk *walk)
{
    walk->image = NULL;
    return WATCHED(walk, rlg_open(walk->context, walk->input.buf, (size_t)walk->input.len)) &&
           reserve_workspace(walk, rlg_workspace_size(walk->context));
}

struct drawing {
    uint32_t width;
    uint32_t height;
    size_t workspace_size;
};

static rlg_result measure(rlg_context *context, struct drawing *drawing)
{
    *drawing = (struct drawing){0};
    return rlg_measure_drawing(context, 0, &drawing->width, &drawing->height,
                               &drawing->workspace_size);
}

/* What a walk to the end learns besides the report. */
struct contents {
    char comments[MAX_COMMENT_BYTES + 1]; /* strings that each end in 0 */
    size_t comments_size;
    unsigned long long pictures; /* those that have pixels */
};

static void add_comments(struct contents *contents, const rlg_image *image)
{
    if (image->comments_size == 0 || contents->comments_size >= MAX_COMMENT_BYTES)
        return;
    const size_t room = MAX_COMMENT_BYTES - contents->comments_size;
    const size_t taken = image->comments_size < room ? image->comments_size : room;
    memcpy(contents->comments + contents->comments_size, image->comments, taken);
    contents->comments_size += taken;
    if (contents->comments[contents->comments_size - 1] != '\0')
        contents->comments[contents->comments_size++] = '\0';
}

/* Measuring a nine-patch holds its drawing to the limits, and ends the walk if it passes one. */
static void gather_contents(rlg_context *context, bool will_draw, struct contents *contents)
{
    contents->comments_size = 0;
    contents->pictures = 0;
    for (const rlg_image *image; rlg_next_image(context, &image) == RLG_OK;) {
        add_comments(contents, image);
        if (!will_draw || image->tile > 0)
            continue;
        struct drawing drawing = {.width = image->width, .height = image->height};
        if (image->tile_type != 0 && measure(context, &drawing) != RLG_OK)
            return;
        contents->pictures += drawing.width > 0 && drawing.height > 0;
    }
}

static PyObject *check(struct walk *walk, PyObject *arguments)
{
    int will_draw;
    struct contents contents;
    if (!PyArg_ParseTuple(arguments, "p", &will_draw) || !open_input(walk) ||
        !WATCHED(walk, gather_contents(walk->context, will_draw, &contents)))
        return NULL;
    return Py_BuildValue("y#K", contents.comments, (Py_ssize_t)contents.comments_size,
                         contents.pictures);
}

static PyObject *can_fix(struct walk *walk, PyObject *arguments)
{
    (void)arguments;
    const size_t size = (size_t)walk->input.len;
    void *file = PyMem_Malloc(size + RLG_FIX_GROWTH);
    if (file == NULL)
        return PyErr_NoMemory();
    size_t length;
    rlg_result result;
    walk->image = NULL;
    const bool has_run = WATCHED(walk, result = rlg_fix(walk->context, walk->input.buf, size, file,
                                                        size + RLG_FIX_GROWTH, &length));
    PyMem_Free(file);
    return has_run ? PyBool_FromLong(result == RLG_OK) : NULL;
}

static PyObject *report(struct walk *walk, PyObject *arguments)
{
    (void)arguments;
    return report_as_dict(walk->context);
}

static PyObject *restart(struct walk *walk, PyObject *arguments)
{
    (void)arguments;
    return open_input(walk) ? Py_NewRef(Py_None) : NULL;
}

static PyObject *next_image(struct walk *walk, PyObject *arguments)
{
    (void)arguments;
    rlg_result result;
    if (!WATCHED(walk, result = rlg_next_image(walk->context, &walk->image)))
        return NULL;
    return result == RLG_OK ? image_as_dict(walk->image) : Py_NewRef(Py_None);
}

/* ---- Pixels ---- */

/* A new bytes object for the library to fill. */
struct output {
    PyObject *object;
    char *bytes;
    size_t size;
};

static bool new_output(struct output *output, uint64_t count, unsigned item_size)
{
    if (count > (uint64_t)PY_SSIZE_T_MAX / item_size) {
        PyErr_NoMemory();
        return false;
    }
    const Py_ssize_t size = (Py_ssize_t)(count * item_size);
    PyObject *object = PyBytes_FromStringAndSize(NULL, size);
    if (object == NULL)
        return false;
    *output = (struct output){object, PyBytes_AsString(object), (size_t)size};
    return true;
}

/* What a method returns in place of its result: None if the report says why, and else NULL. */
static PyObject *failure(bool has_run, rlg_result result)
{
    return has_run && (result == RLG_FAILED || succeeded(result)) ? Py_NewRef(Py_None) : NULL;
}

static PyObject *filled_or_failure(const struct output *output, bool has_run, rlg_result result)
{
    if (has_run && result == RLG_OK)
        return output->object;
    Py_DECREF(output->object);
    return failure(has_run, result);
}

/* The report has a verdict only once the walk has ended. */
static rlg_result finish_if_failed(const struct walk *walk, rlg_result result)
{
    if (result == RLG_FAILED && rlg_finish(walk->context) == RLG_NO_VERDICT)
        return RLG_MISUSE;
    return result;
}

static PyObject *decode(struct walk *walk, PyObject *arguments)
{
    int as_indices;
    struct output out;
    const rlg_image *image = walk->image;
    if (!PyArg_ParseTuple(arguments, "p", &as_indices) ||
        !succeeded(image != NULL ? RLG_OK : RLG_MISUSE) ||
        !reserve_workspace(walk, rlg_workspace_size(walk->context)) ||
        !new_output(&out, (uint64_t)image->width * image->height, as_indices ? 1 : 4))
        return NULL;
    const rlg_layout layout = as_indices ? RLG_INDEX8 : RLG_RGBA8;
    rlg_result result;
    walk->image = NULL;
    const bool has_run = WATCHED(
        walk,
        result = finish_if_failed(walk, rlg_decode(walk->context, layout, out.bytes, out.size, 0)));
    return filled_or_failure(&out, has_run, result);
}

static PyObject *measure_drawing(struct walk *walk, PyObject *arguments)
{
    (void)arguments;
    struct drawing drawing;
    if (measure(walk->context, &drawing) != RLG_OK)
        return Py_NewRef(Py_None);
    return Py_BuildValue("II", drawing.width, drawing.height);
}

static PyObject *draw(struct walk *walk, PyObject *arguments)
{
    (void)arguments;
    struct drawing drawing;
    struct output out;
    rlg_result result = measure(walk->context, &drawing);
    if (result != RLG_OK)
        return failure(true, result);
    if (!reserve_workspace(walk, drawing.workspace_size) ||
        !new_output(&out, (uint64_t)drawing.width * drawing.height, 4))
        return NULL;
    walk->image = NULL;
    const bool has_run =
        WATCHED(walk, result = finish_if_failed(walk, rlg_draw(walk->context, 0, drawing.width,
                                                               drawing.height, 0, RLG_RGBA8,
                                                               out.bytes, out.size, 0)));
    return filled_or_failure(&out, has_run, result);
}

/* ---- Cleaning ---- */

/* `user` points at the output's address. This runs without the GIL, so it cannot use PyMem. */
static void *grow(void *user, size_t size)
{
    void **file = user;
    void *larger = realloc(*file, size);
    if (larger != NULL)
        *file = larger;
    return larger;
}

static PyObject *write_copy(struct walk *walk, rlg_encoder *encoder)
{
    void *file = NULL;
    size_t length = 0;
    rlg_result result = rlg_set_grow(encoder, grow, &file);
    const bool has_run =
        succeeded(result) &&
        WATCHED(walk, result = rlg_clean(encoder, walk->context, walk->input.buf,
                                         (size_t)walk->input.len, NULL, 0, &length));
    PyObject *copy = has_run && result == RLG_OK
                         ? Py_BuildValue("y#N", file, (Py_ssize_t)length,
                                         losses_as_list(rlg_get_losses(encoder)))
                         : failure(has_run, result);
    free(file);
    return copy;
}

static PyObject *clean(struct walk *walk, PyObject *arguments)
{
    int keep_palette;
    unsigned long long background;
    unsigned long long max_output_bytes;
    if (!PyArg_ParseTuple(arguments, "pKK", &keep_palette, &background, &max_output_bytes))
        return NULL;
    size_t workspace_size;
    rlg_result result;
    walk->image = NULL;
    const bool has_run =
        WATCHED(walk, result = rlg_measure_clean(walk->context, walk->input.buf,
                                                 (size_t)walk->input.len, &workspace_size));
    if (!has_run || result != RLG_OK)
        return failure(has_run, result);
    if (!reserve_workspace(walk, workspace_size))
        return NULL;
    rlg_encoder *encoder = rlg_encoder_init(walk->memory + rlg_context_size(), rlg_encoder_size());
    const bool is_set =
        succeeded(rlg_set_encoder_option(encoder, RLG_KEEP_PALETTE, keep_palette != 0)) &&
        succeeded(rlg_set_encoder_option(encoder, RLG_BACKGROUND, background)) &&
        succeeded(rlg_set_encoder_option(encoder, RLG_MAX_OUTPUT_BYTES, max_output_bytes));
    return is_set ? write_copy(walk, encoder) : NULL;
}

/* ---- The type ---- */

/* The GIL does not keep a second thread out: the methods release it, and there may be none. */
static PyObject *call_alone(PyObject *(*method)(struct walk *, PyObject *), PyObject *self,
                            PyObject *arguments)
{
    struct walk *walk = (struct walk *)self;
    if (!PyThread_acquire_lock(walk->lock, NOWAIT_LOCK)) {
        PyErr_SetString(PyExc_RuntimeError, "another thread is using this image");
        return NULL;
    }
    PyObject *result = method(walk, arguments);
    PyThread_release_lock(walk->lock);
    return result;
}

#define DEFINE_METHOD(name)                                                                        \
    static PyObject *name##_method(PyObject *self, PyObject *arguments)                            \
    {                                                                                              \
        return call_alone(name, self, arguments);                                                  \
    }
DEFINE_METHOD(allow_time)
DEFINE_METHOD(check)
DEFINE_METHOD(can_fix)
DEFINE_METHOD(report)
DEFINE_METHOD(restart)
DEFINE_METHOD(next_image)
DEFINE_METHOD(decode)
DEFINE_METHOD(measure_drawing)
DEFINE_METHOD(draw)
DEFINE_METHOD(clean)

static PyMethodDef methods[] = {{"allow_time", allow_time_method, METH_VARARGS, NULL},
                                {"check", check_method, METH_VARARGS, NULL},
                                {"can_fix", can_fix_method, METH_VARARGS, NULL},
                                {"report", report_method, METH_VARARGS, NULL},
                                {"restart", restart_method, METH_VARARGS, NULL},
                                {"next_image", next_image_method, METH_VARARGS, NULL},
                                {"decode", decode_method, METH_VARARGS, NULL},
                                {"measure_drawing", measure_drawing_method, METH_VARARGS, NULL},
                                {"draw", draw_method, METH_VARARGS, NULL},
                                {"clean", clean_method, METH_VARARGS, NULL},
                                {NULL, NULL, 0, NULL}};

static PyType_Slot slots[] = {{Py_tp_new, (void *)new_walk},
                              {Py_tp_dealloc, (void *)free_walk},
                              {Py_tp_methods, methods},
                              {0, NULL}};

PyType_Spec walk_spec = {.name = "rleguard._native.Walk",
                         .basicsize = sizeof(struct walk),
                         .flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE,
                         .slots = slots};
