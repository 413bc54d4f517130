// The variables through which a user, or the launcher, asks a program for a capture.
#ifndef CAPTURE_WRITER_ENVIRONMENT_H
#define CAPTURE_WRITER_ENVIRONMENT_H

#define VARIABLE_CAPTURE "REPRISE_CAPTURE"       // the file's name
#define VARIABLE_OBSERVE "REPRISE_OBSERVE"       // none, sparse or all
#define VARIABLE_STOP_AFTER "REPRISE_STOP_AFTER" // a number of frames
#define VARIABLE_RUN "REPRISE_RUN"               // a number that the processes of one run share

#endif
