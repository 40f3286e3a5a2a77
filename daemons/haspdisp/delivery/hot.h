/* Hot readers: a file left in the folder is sent, by send, as its owner. */
#ifndef HASPDISP_HOT_H
#define HASPDISP_HOT_H

void hot_run(void);

#endif
