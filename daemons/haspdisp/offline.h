/* Answering one request on descriptor 0 from the spool, with the line halted.
 */
#ifndef HASPDISP_OFFLINE_H
#define HASPDISP_OFFLINE_H

_Noreturn void offline_serve(void);

#endif
