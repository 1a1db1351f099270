#include "io/peers/common/gzip.h"

#include "io/fail.h"
#include "model/sizes.h"

#include <gio/gio.h>

#define CHUNK_BYTES (256 << 10)

static gboolean is_packed(const guint8 *data, gsize size)
{
    return size >= 2 && data[0] == 0x1F && data[1] == 0x8B;
}

GBytes *stk_gunzip(GBytes *bytes, const char *source, GError **error)
{
    gsize left = 0;
    const guint8 *data = g_bytes_get_data(bytes, &left);
    if (!is_packed(data, left))
        return g_bytes_ref(bytes);

    g_autoptr(GConverter) zlib =
        G_CONVERTER(g_zlib_decompressor_new(G_ZLIB_COMPRESSOR_FORMAT_GZIP));
    g_autoptr(GString) text = g_string_new(NULL);
    g_autofree char *chunk = g_malloc(CHUNK_BYTES);
    for (;;) {
        gsize taken = 0, given = 0;
        GConverterResult result = g_converter_convert(
            zlib, data, left, chunk, CHUNK_BYTES, G_CONVERTER_INPUT_AT_END, &taken, &given, NULL);
        if (result == G_CONVERTER_ERROR) {
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                        _("%s: The packed file is damaged or cut off."), source);
            return NULL;
        }
        if (text->len + given > STK_MAX_UNPACKED_BYTES) {
            g_set_error(error, STK_ERROR, STK_ERROR_LIMIT,
                        _("%s: Unpacked, the file is larger than the limit of %d MiB."), source,
                        STK_MAX_UNPACKED_BYTES >> 20);
            return NULL;
        }
        g_string_append_len(text, chunk, (gssize)given);
        data += taken;
        left -= taken;
        if (result != G_CONVERTER_FINISHED)
            continue;
        /* Packed files may be strung together. */
        if (!is_packed(data, left))
            return g_string_free_to_bytes(g_steal_pointer(&text));
        g_converter_reset(zlib);
    }
}
