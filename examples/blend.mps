* MPS: the cheapest blend of three ores with enough iron and little enough sulphur.
NAME          BLEND
ROWS
 N  COST
 E  TONNES
 G  IRON
 L  SULPHUR
COLUMNS
    RICH      COST      92.5           TONNES    1
    RICH      IRON      0.67           SULPHUR   0.011
    FAIR      COST      71             TONNES    1
    FAIR      IRON      0.58           SULPHUR   0.004
    POOR      COST      48.2           TONNES    1
    POOR      IRON      0.41           SULPHUR   0.023
RHS
    RHS       TONNES    100            IRON      56
    RHS       SULPHUR   0.9
BOUNDS
 UP BOUND     FAIR      60
ENDATA
