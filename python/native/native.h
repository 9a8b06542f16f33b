/*
 * rleguard._native: the library's calls, for the Python code of the package. It is private.
 * _native.pyi describes each function, and the Python code checks the user's arguments.
 */
#ifndef RLG_PYTHON_NATIVE_H
#define RLG_PYTHON_NATIVE_H

#include <pyconfig.h>

/* The buffer protocol joined the stable ABI in Python 3.11. A free-threaded Python has none. */
#ifndef Py_GIL_DISABLED
#define Py_LIMITED_API 0x030B0000
#endif
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <rleguard/rleguard.h>
#include <stdbool.h>

/* What decides whether the library may go on with its work. */
struct watch {
    PyThreadState *thread; /* the caller's, while it has given up the GIL */
    double deadline;
    double next_signal_check;
    bool has_raised; /* a signal handler has set an exception, such as KeyboardInterrupt */
};

/* The work may take so many seconds from now. */
void watch_allow(struct watch *watch, double seconds);

/*
 * No Python object may be used between these two, and other threads run meanwhile. watch_stop
 * returns false with an exception set if a signal handler has raised one.
 */
void watch_start(struct watch *watch);
bool watch_stop(struct watch *watch);

/* The library's progress function. `user` is the watch. */
rlg_result watch_progress(void *user);

extern PyType_Spec walk_spec;

/* These return a new reference, or NULL with an exception set. */
PyObject *report_as_dict(const rlg_context *context);
PyObject *image_as_dict(const rlg_image *image);
PyObject *losses_as_list(uint32_t losses);

const char *severity_name(rlg_severity severity);

/* Sets dict[key] and gives up the reference to `value`, which is NULL if making it failed. */
bool put_item(PyObject *dict, const char *key, PyObject *value);

#endif
