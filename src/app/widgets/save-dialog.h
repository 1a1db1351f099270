/* Asking where to write a file. */
#pragma once

#include <gtk/gtk.h>

typedef struct {
    const char *extension; /* without the dot */
    const char *label;     /* marked with N_() */
} StkFileKind;

typedef void (*StkSaveFunc)(GObject *owner, const char *path, gpointer user_data);

typedef struct {
    const char *title;
    const char *name;         /* suggested, without an extension; any text */
    const StkFileKind *kinds; /* the first is suggested; ends with a NULL extension */
    StkSaveFunc chosen;       /* gets a path that ends in the extension of one of `kinds` */
    gpointer user_data;
    GDestroyNotify destroy; /* may be NULL */
} StkSaveRequest;

/* `chosen` is called with `owner`, unless the user cancels or `owner` leaves its window. */
void stk_ask_where_to_save(GtkWidget *owner, const StkSaveRequest *request);

/* Tells the user that a file was written, with a button that opens it. */
void stk_announce_saved(GtkWidget *widget, const char *path);
/* Both texts are plain. */
void stk_announce_failure(GtkWidget *widget, const char *heading, const char *body);
