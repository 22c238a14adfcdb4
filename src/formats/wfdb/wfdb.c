#include "formats/wfdb/wfdb.h"

// Words of comments, then headers in the styles of the usual writers, the most common last.
static const char TYPICAL_HEAD[] =
    "# The recording was made during the night, with the patient at rest and then during exercise. "
    "There is noise and baseline wander in the upper channel, and an episode of signal loss.\r\n"
    "# The PVCs are uniform; some are multiform, and occur in couplets and runs of bigeminy.\r\n"
    "# Digoxin, Lasix, Inderal, Quinidine, Nitroglycerin, Aspirin\r\n"
    "# Medications: None\n# Diagnosis: Coronary artery disease\n# Hypertension\n"
    "# Congestive heart failure\n# Myocardial infarction\n# Healthy control\n"
    "# Created by from record , beginning at \n# Produced by xform from record \n"
    "#Asystole\r\n#Ventricular_Tachycardia\r\n#True alarm\r\n#False alarm\r\n\f"
    "# paroxysmal atrial fibrillation\n\f# persistent atrial flutter\n\f"
    "# age: 60\r\n# sex: female\r\n# ECG date: 01/01/2000\r\n# Smoker: no\r\n# unknown: n/a\r\n"
    "#<age>: 65\n#<sex>: M\n#<diagnoses>:\n#Rhythm: Sinus rhythm.\n#Rhythm: Sinus bradycardia.\n"
    "#Rhythm: Sinus tachycardia.\n#Electric axis of the heart: normal. \n"
    "#Electric axis of the heart: left axis deviation. \n#Left ventricular hypertrophy. \n"
    "#Right atrial overload. \n#Incomplete right bundle branch block. \n#First degree AV block. \n"
    "#Premature ventricular contractions, extrasystole. \n#Ischemia: anterior wall. \n"
    "#Non-specific repolarization abnormalities: inferior, lateral, posterior, septal wall. \n\f"
    "# <age>: ?? <sex>: F <diagnoses>: (none) <medications>: (none)\r\n\f"
    "_layout 0\r\n~ 1000\r\n3000000_0001 1000\r\n$;$N $S $R 0\r\n$+~ 0 $G/$U 11 $B -1024 0 0 $L\r\n"
    "$;$N $S $R $T 12:00:00.000\r\n$+$N.dat 80 $G/$U 8 $B $F $C 0 $L\r\n$*\f"
    "A0001.hea/$N $S $R $T 01-Jan-2020 10:30:45 \r\n$+$N.mat 16+24 $G/$U 16 $B $F 0 0 $L \r\n\f"
    "m.hea/$N $S $R $T\n$+$N.mat 16+192 $G($B)/$U 16 0 $F $C 0 $L\n$*\f"
    "JS00002.hea/$N $S $R $T\n$+$N.mat 16+24 $G/$U 16 $B $F $C 0 $L\n$*"
    "#Age: 70\n#Sex: Male\n#Dx: 164889003,59118001,164934002,426177001\n#Rx: Unknown\n\f"
    "E00003.hea/$N $S $R $T\n$+$N.mat 16x1+24 $G.0($B)/$U 16 0 $F $C 0 $L\n$*"
    "# Age: 50\n# Sex: Female\n# Dx: 426783006\n# Rx: Unknown\n# Hx: Unknown\n# Sx: Unknown\n\f"
    "HR00004.hea/$N $S $R $T\n$+$N.mat 16x1+24 $G.0($B)/$U 16 0 $F $C 0 $L\n$*\f"
    "00005_hr.hea/$N $S $R $T\n$+$N.dat 16 $G.0($B)/$U 16 0 $F $K 0 $L\n$*\f"
    "e0106.hea/$N $S $R $T\r\n$+$N.dat 212 $G 12 $B $F $C 0 $L\r\n$*\f"
    "207.hea/$N $S $R $T\r\n$+$N.dat 212 $G 11 $B $F $C 0 $L\r\n$*# 75 F 1000 1200 x1\r\n\f"
    "18.hea/$N $S $R $T\n$+$N.dat 16 $G($B)/$U 16 0 $F $C 0 $L\n$*\f"
    "219.hea/$N $S $R $T\n$+$N.dat 16 $G 11 $B $F $C 0 $L\n$*\f"
    "110.hea/$N $S $R $T\n$+$N.dat 16 $G 11 $B $F $C 0 $L\n\f";

static const char *wfdb_extras(byte_reader head)
{
    (void)head;
    return "any annotation files";
}

const file_format WFDB_FORMAT = {
    .name = "wfdb",
    .extension = ".hea",
    .typical_head = TYPICAL_HEAD,
    .restores_gaps = true,
    .restores_part = true,
    .list_parts = wfdb_list_parts,
    .open = wfdb_open,
    .read = wfdb_read,
    .close = wfdb_close,
    .restore = wfdb_restore,
    .describe = wfdb_describe,
    .extras = wfdb_extras,
    .write = wfdb_write,
};
