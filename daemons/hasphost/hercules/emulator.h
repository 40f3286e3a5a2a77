/* What all of Hercules' devices have in common. */
#ifndef EMULATOR_H
#define EMULATOR_H

#include <stdint.h>

/* Takes the name of a CODEPAGE statement; exits if it is unknown. */
void emulator_use_codepage(const char *);

uint8_t emulator_to_ascii(uint8_t);
uint8_t emulator_to_ebcdic(uint8_t);

/* The next caller, as a descriptor that does not block; or -1. */
int emulator_accept(int listener);

#endif
