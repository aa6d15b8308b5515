/* Numbers that carry their unit, such as "0.4 mH" or "260 rayl". */
#ifndef TA_PARSE_UNITS_H
#define TA_PARSE_UNITS_H

typedef enum ta_quantity_status {
    TA_QUANTITY_BARE,      /* A number alone, which is taken to be in the wanted unit. */
    TA_QUANTITY_CONVERTED, /* A number with a unit of the wanted kind. */
    TA_QUANTITY_NO_NUMBER,
    TA_QUANTITY_UNKNOWN_UNIT,
    TA_QUANTITY_WRONG_KIND
} ta_quantity_status;

/* Reads the text, and gives its value in the wanted unit, which is written in the same way: "Pa s/m", "mm", "%", or ""
 * for a pure number. A unit is a product of symbols with prefixes and powers; all that follows a slash divides. */
ta_quantity_status ta_quantity_parse(const char *text, const char *wanted_unit, double *value);

#endif
