/* The Walk type: a context with one input, and the memory that the library borrows for it. */
#include "native.h"

#include <rleguard/clean.h>
#include <rleguard/draw.h>
#include <string.h>

enum {
    MAX_COMMENT_BYTES = 4096 /* for all the comments in one file together, as in rle-validate */
};

struct walk {
    PyObject base;
    bool is_busy; /* a method is running, perhaps on another thread */
    Py_buffer input;
    PyObject *palette; /* bytes, or None */
    void *context_memory;
    rlg_context *context;
    void *workspace;
    size_t workspace_size;
    const rlg_image *image; /* the one that can be decoded now, or NULL */
};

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
    walk->context_memory = PyMem_Malloc(rlg_context_size());
    walk->context = rlg_context_init(walk->context_memory, rlg_context_size());
    if (walk->context == NULL) {
        PyErr_NoMemory();
        return false;
    }
    return set_each(walk->context, options, set_option) &&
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
    PyMem_Free(walk->context_memory);
    PyMem_Free(walk->workspace);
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

static bool open_input(struct walk *walk, bool plain_code)
{
    walk->image = NULL;
    if (!succeeded(rlg_set_option(walk->context, RLG_PLAIN_CODE, plain_code)))
        return false;
    WITHOUT_GIL(rlg_open(walk->context, walk->input.buf, (size_t)walk->input.len));
    return reserve_workspace(walk, rlg_workspace_size(walk->context));
}

/* Walks to the end. Returns the size of the comments, which are strings that each end in 0. */
static size_t collect_comments(rlg_context *context, char comments[MAX_COMMENT_BYTES + 1])
{
    size_t size = 0;
    for (const rlg_image *image; rlg_next_image(context, &image) == RLG_OK;) {
        if (image->comments_size == 0 || size >= MAX_COMMENT_BYTES)
            continue;
        const size_t room = MAX_COMMENT_BYTES - size;
        const size_t taken = image->comments_size < room ? image->comments_size : room;
        memcpy(comments + size, image->comments, taken);
        size += taken;
        if (comments[size - 1] != '\0')
            comments[size++] = '\0';
    }
    return size;
}

/* The verdict comes from the plain code, which the proofs cover. Only decoding uses vector code. */
static PyObject *check(struct walk *walk, PyObject *arguments)
{
    (void)arguments;
    char comments[MAX_COMMENT_BYTES + 1];
    size_t size;
    if (!open_input(walk, true))
        return NULL;
    WITHOUT_GIL(size = collect_comments(walk->context, comments));
    return PyBytes_FromStringAndSize(comments, (Py_ssize_t)size);
}

static PyObject *report(struct walk *walk, PyObject *arguments)
{
    (void)arguments;
    return report_as_dict(walk->context);
}

static PyObject *restart(struct walk *walk, PyObject *arguments)
{
    (void)arguments;
    return open_input(walk, false) ? Py_NewRef(Py_None) : NULL;
}

static PyObject *next_image(struct walk *walk, PyObject *arguments)
{
    (void)arguments;
    rlg_result result;
    WITHOUT_GIL(result = rlg_next_image(walk->context, &walk->image));
    return result == RLG_OK ? image_as_dict(walk->image) : Py_NewRef(Py_None);
}

/* ---- Output ---- */

/* A new object for the library to fill. */
struct output {
    PyObject *object;
    char *bytes;
    size_t size;
};

/* Makes a bytearray if `is_mutable`, and otherwise a bytes object. */
static bool new_output(struct output *output, uint64_t count, unsigned item_size, bool is_mutable)
{
    if (count > (uint64_t)PY_SSIZE_T_MAX / item_size) {
        PyErr_NoMemory();
        return false;
    }
    const Py_ssize_t size = (Py_ssize_t)(count * item_size);
    PyObject *object = is_mutable ? PyByteArray_FromStringAndSize(NULL, size)
                                  : PyBytes_FromStringAndSize(NULL, size);
    if (object == NULL)
        return false;
    char *bytes = is_mutable ? PyByteArray_AsString(object) : PyBytes_AsString(object);
    *output = (struct output){object, bytes, (size_t)size};
    return true;
}

/* Returns the object only if the library has filled it, and otherwise None. */
static PyObject *filled_or_none(const struct output *output, rlg_result result)
{
    if (result == RLG_OK)
        return output->object;
    Py_DECREF(output->object);
    return result == RLG_FAILED || succeeded(result) ? Py_NewRef(Py_None) : NULL;
}

static PyObject *decode(struct walk *walk, PyObject *arguments)
{
    int as_indices;
    int is_mutable;
    struct output out;
    const rlg_image *image = walk->image;
    if (!PyArg_ParseTuple(arguments, "pp", &as_indices, &is_mutable) ||
        !succeeded(image != NULL ? RLG_OK : RLG_MISUSE) ||
        !reserve_workspace(walk, rlg_workspace_size(walk->context)) ||
        !new_output(&out, (uint64_t)image->width * image->height, as_indices ? 1 : 4, is_mutable))
        return NULL;
    const rlg_layout layout = as_indices ? RLG_INDEX8 : RLG_RGBA8;
    rlg_result result;
    walk->image = NULL;
    WITHOUT_GIL(result = rlg_decode(walk->context, layout, out.bytes, out.size, 0));
    return filled_or_none(&out, result);
}

struct drawing {
    uint32_t width;
    uint32_t height;
    size_t workspace_size;
};

static rlg_result measure(const struct walk *walk, struct drawing *drawing)
{
    *drawing = (struct drawing){0};
    return rlg_measure_drawing(walk->context, 0, &drawing->width, &drawing->height,
                               &drawing->workspace_size);
}

static PyObject *measure_drawing(struct walk *walk, PyObject *arguments)
{
    (void)arguments;
    struct drawing drawing;
    if (measure(walk, &drawing) != RLG_OK)
        Py_RETURN_NONE;
    return Py_BuildValue("II", drawing.width, drawing.height);
}

static PyObject *draw(struct walk *walk, PyObject *arguments)
{
    (void)arguments;
    struct drawing drawing;
    struct output out;
    if (!succeeded(measure(walk, &drawing)) || !reserve_workspace(walk, drawing.workspace_size) ||
        !new_output(&out, (uint64_t)drawing.width * drawing.height, 4, true))
        return NULL;
    rlg_result result;
    walk->image = NULL;
    WITHOUT_GIL(result = rlg_draw(walk->context, 0, drawing.width, drawing.height, 0, RLG_RGBA8,
                                  out.bytes, out.size, 0));
    return filled_or_none(&out, result);
}

/* ---- Cleaning ---- */

static PyObject *prepare_clean(struct walk *walk, PyObject *arguments)
{
    (void)arguments;
    size_t size;
    rlg_result result;
    walk->image = NULL;
    if (!succeeded(rlg_set_option(walk->context, RLG_PLAIN_CODE, true)))
        return NULL;
    WITHOUT_GIL(
        result = rlg_measure_clean(walk->context, walk->input.buf, (size_t)walk->input.len, &size));
    if (result != RLG_OK)
        Py_RETURN_FALSE;
    return reserve_workspace(walk, size) ? Py_NewRef(Py_True) : NULL;
}

static rlg_result write_clean(struct walk *walk, bool keep_palette, void *encoder_memory,
                              const struct output *out, size_t *length)
{
    rlg_encoder *encoder = rlg_encoder_init(encoder_memory, rlg_encoder_size());
    if (rlg_set_encoder_option(encoder, RLG_KEEP_PALETTE, keep_palette) != RLG_OK)
        return RLG_MISUSE;
    return rlg_clean(encoder, walk->context, walk->input.buf, (size_t)walk->input.len, out->bytes,
                     out->size, length);
}

static PyObject *clean(struct walk *walk, PyObject *arguments)
{
    int keep_palette;
    unsigned long long capacity;
    struct output out;
    if (!PyArg_ParseTuple(arguments, "pK", &keep_palette, &capacity) ||
        !new_output(&out, capacity, 1, false))
        return NULL;
    void *encoder_memory = PyMem_Malloc(rlg_encoder_size());
    if (encoder_memory == NULL) {
        Py_DECREF(out.object);
        return PyErr_NoMemory();
    }
    size_t length = 0;
    rlg_result result;
    walk->image = NULL;
    WITHOUT_GIL(result = write_clean(walk, keep_palette, encoder_memory, &out, &length));
    PyMem_Free(encoder_memory);
    if (result == RLG_OK && length < out.size) {
        PyObject *file = PyBytes_FromStringAndSize(out.bytes, (Py_ssize_t)length);
        Py_DECREF(out.object);
        return file;
    }
    if (result == RLG_FAILED && length > out.size) {
        Py_DECREF(out.object);
        return PyLong_FromSize_t(length);
    }
    return filled_or_none(&out, result);
}

/* ---- The type ---- */

/* The methods release the GIL, so it does not keep a second thread out of the context. */
static PyObject *call_alone(PyObject *(*method)(struct walk *, PyObject *), PyObject *self,
                            PyObject *arguments)
{
    struct walk *walk = (struct walk *)self;
    if (walk->is_busy) {
        PyErr_SetString(PyExc_RuntimeError, "another thread is using this image");
        return NULL;
    }
    walk->is_busy = true;
    PyObject *result = method(walk, arguments);
    walk->is_busy = false;
    return result;
}

#define DEFINE_METHOD(name)                                                                        \
    static PyObject *name##_method(PyObject *self, PyObject *arguments)                            \
    {                                                                                              \
        return call_alone(name, self, arguments);                                                  \
    }
DEFINE_METHOD(check)
DEFINE_METHOD(report)
DEFINE_METHOD(restart)
DEFINE_METHOD(next_image)
DEFINE_METHOD(decode)
DEFINE_METHOD(measure_drawing)
DEFINE_METHOD(draw)
DEFINE_METHOD(prepare_clean)
DEFINE_METHOD(clean)

static PyMethodDef methods[] = {{"check", check_method, METH_VARARGS, NULL},
                                {"report", report_method, METH_VARARGS, NULL},
                                {"restart", restart_method, METH_VARARGS, NULL},
                                {"next_image", next_image_method, METH_VARARGS, NULL},
                                {"decode", decode_method, METH_VARARGS, NULL},
                                {"measure_drawing", measure_drawing_method, METH_VARARGS, NULL},
                                {"draw", draw_method, METH_VARARGS, NULL},
                                {"prepare_clean", prepare_clean_method, METH_VARARGS, NULL},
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
