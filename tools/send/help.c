#include <stdio.h>
#include <stdlib.h>

#include "send.h"

static const char send_help[] =
    "usage: send [--option ...] [LINE] [argument ...]\n"
    "Queues a deck of jobs for the host, from files or the standard input.\n"
    "\n"
    "  --wait             show the listing, and exit with the job's result\n"
    "  --timeout SECONDS  end the wait then; the job goes on\n"
    "  --max-cc N         count condition codes up to N as success\n"
    "  --max-cc STEP=N    the same for one step; may be repeated\n"
    "  --show PART        show output, log, jcl, messages, all or none\n"
    "  --release          fetch the output too if the host holds it\n"
    "  --job OPERANDS     put these on each JOB statement, as in MSGCLASS=A\n"
    "  --output PLACE     a directory, file or program for the output\n"
    "  --print FORMAT     the form of print, such as text, asa or pdf\n"
    "  --punch FORMAT     the form of punch, such as pnch or ebcdic\n"
    "  --strip-lace       drop the lace card and its blank cards from punch\n"
    "  --key KEY          do not run again a deck that was sent with this key\n"
    "  --json             report in JSON on the standard output\n"
    "  --trust            let files run commands and include from anywhere\n"
    "  --env              make each environment variable a keyword, $NAME\n";

static const char gath_help[] =
    "usage: gath [--option ...] [argument ...]\n"
    "Gathers files, keywords and commands into text on the standard output.\n"
    "\n";

static const char shared_help[] =
    "  --literal          no ~ lines, keywords or format specifications\n"
    "  --control-bytes    take control characters as they are\n"
    "  --codepage NAME    the EBCDIC code page, in place of the line's\n"
    "  --encoding NAME    the encoding of text, if it cannot be told\n"
    "  --name NAME        what messages call the standard input\n"
    "  --ebcdic           sources are 80-byte EBCDIC cards already\n"
    "  --from FORMAT      sources are images, such as pnch, aws,file=2 or 3740\n"
    "  --punch-code NAME  cards were punched in this code, such as 026\n"
    "\n"
    "Arguments, obeyed from left to right, and in files as ~ lines:\n"
    "  FILE  -  +         read a file, the standard input, the terminal\n"
    "  KEY=text  =:KEY    define a keyword, or ask for its value\n"
    "  !command  @dir     read a command's output; change directory\n";

static const char send_epilogue[] =
    "  LINE               send on that line, not the first\n"
    "  -q  -l  -x         only check; list the cards; keep decks in order\n"
    "  -y                 make a faulty deck fit, and warn of each change\n"
    "  -f  +f             fold nothing to upper case, or everything\n"
    "\n"
    "Exits 0 if all is well, 1 if nothing was queued, 2 on wrong usage; with\n"
    "--wait, 3 for a higher condition code, 4 for an abend, 5 for a JCL error\n"
    "and 6 if the result is not known.  See send(1) and gath(1).\n";

static const char gath_epilogue[] =
    "  :t-4 m2:           set tab stops and a margin\n"
    "\n"
    "See gath(1).\n";

void
help(bool gath)
{
	fputs(gath ? gath_help : send_help, stdout);
	fputs(shared_help, stdout);
	fputs(gath ? gath_epilogue : send_epilogue, stdout);
	exit(0);
}
