/* A build tool:  embed OUTPUT.c SYMBOL FILE...  defines a string that holds the files, one after another. */
#include <stdio.h>

int main(int argc, char **argv) {
    FILE *out = argc > 3 ? fopen(argv[1], "w") : NULL;
    if (!out) return 1;
    int failed = fprintf(out, "const char %s[] = {", argv[2]) < 0;
    for (int i = 3; i < argc && !failed; i++) {
        FILE *in = fopen(argv[i], "rb");
        failed = !in;
        if (failed) continue;
        for (int c; (c = fgetc(in)) != EOF;) fprintf(out, "'\\x%02x',%s", c, c == '\n' ? "\n" : "");
        failed = ferror(in);
        fclose(in);
    }
    fprintf(out, "0};\n");
    failed |= ferror(out);
    return fclose(out) != 0 || failed;
}
