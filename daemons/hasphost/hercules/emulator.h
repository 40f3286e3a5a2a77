/* The code page that all of Hercules' devices share. */
#ifndef EMULATOR_H
#define EMULATOR_H

#include <stdint.h>

/* Takes the name of a CODEPAGE statement; exits if it is unknown. */
void emulator_use_codepage(const char *);

uint8_t emulator_to_ascii(uint8_t);
uint8_t emulator_to_ebcdic(uint8_t);

#endif
