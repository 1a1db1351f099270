#include "io/project/pieces.h"

#include "io/fail.h"
#include "model/sizes.h"

#define QUICKEST_COMPRESSION 1
#define CHUNK_BYTES 65536

/* NULL if the data is cut short or damaged, or comes to more than any piece could. */
static GBytes *convert(GConverter *converter, const guint8 *data, gsize size)
{
    g_autoptr(GByteArray) out = g_byte_array_new();
    GConverterResult result = G_CONVERTER_CONVERTED;

    while (result == G_CONVERTER_CONVERTED) {
        gsize had = out->len, read = 0, written = 0;
        if (had > STK_MAX_UNPACKED_BYTES && G_IS_ZLIB_DECOMPRESSOR(converter))
            return NULL;
        g_byte_array_set_size(out, had + CHUNK_BYTES);
        result = g_converter_convert(converter, data, size, out->data + had, CHUNK_BYTES,
                                     G_CONVERTER_INPUT_AT_END, &read, &written, NULL);
        g_byte_array_set_size(out, had + written);
        data += read;
        size -= read;
    }
    return result == G_CONVERTER_FINISHED ? g_bytes_new(out->data, out->len) : NULL;
}

static GVariant *little_endian(GVariant *value)
{
    return G_BYTE_ORDER == G_BIG_ENDIAN ? g_variant_byteswap(value) : g_variant_ref(value);
}

char *stk_piece_to_text(GVariant *piece)
{
    g_autoptr(GVariant) boxed = g_variant_ref_sink(g_variant_new_variant(piece));
    g_autoptr(GVariant) stored = little_endian(boxed);
    g_autoptr(GZlibCompressor) zlib =
        g_zlib_compressor_new(G_ZLIB_COMPRESSOR_FORMAT_ZLIB, QUICKEST_COMPRESSION);
    g_autoptr(GBytes) bytes =
        convert(G_CONVERTER(zlib), g_variant_get_data(stored), g_variant_get_size(stored));

    return g_base64_encode(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
}

GVariant *stk_piece_from_text(const char *text, GError **error)
{
    gsize size = 0;
    g_autofree guint8 *data = g_base64_decode(text, &size);
    g_autoptr(GZlibDecompressor) zlib = g_zlib_decompressor_new(G_ZLIB_COMPRESSOR_FORMAT_ZLIB);
    g_autoptr(GBytes) bytes = size > 0 ? convert(G_CONVERTER(zlib), data, size) : NULL;
    g_autoptr(GVariant) stored =
        bytes ? g_variant_ref_sink(g_variant_new_from_bytes(G_VARIANT_TYPE_VARIANT, bytes, FALSE))
              : NULL;

    if (!stored || !g_variant_is_normal_form(stored)) {
        g_set_error_literal(error, STK_ERROR, STK_ERROR_INPUT, _("The stored work is damaged."));
        return NULL;
    }

    g_autoptr(GVariant) boxed = little_endian(stored);
    return g_variant_get_variant(boxed);
}

GVariant *stk_piece_of_numbers(const GArray *numbers)
{
    return g_variant_ref_sink(g_variant_new_fixed_array(G_VARIANT_TYPE_DOUBLE, numbers->data,
                                                        numbers->len, sizeof(double)));
}

GArray *stk_piece_read_numbers(const char *text)
{
    g_autoptr(GVariant) piece = stk_piece_from_text(text, NULL);
    if (!piece || !g_variant_is_of_type(piece, G_VARIANT_TYPE("ad")))
        return NULL;
    gsize count = 0;
    const double *numbers = g_variant_get_fixed_array(piece, &count, sizeof(double));
    if (count == 0)
        return NULL;
    return g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(double)), numbers, (guint)count);
}
