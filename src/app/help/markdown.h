/* Markdown as widgets: headings, paragraphs, lists, tables and
 * code, with bold, italic and code inside a line. Links keep their text and pictures are left out.
 */
#pragma once

#include <gtk/gtk.h>

/* Appends a widget for each block. Second-level headings are labels of the class "title-2". */
void stk_markdown_render(const char *text, GtkBox *box);
