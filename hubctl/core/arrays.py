"""Array types, each with the element type and the dimensions that `@kernel` compiles for."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Vector = Annotated[NDArray[np.float64], "float64", 1]
Matrix = Annotated[NDArray[np.float64], "float64", 2]
Cube = Annotated[NDArray[np.float64], "float64", 3]
Indices = Annotated[NDArray[np.int64], "int64", 1]
IndexMatrix = Annotated[NDArray[np.int64], "int64", 2]
Mask = Annotated[NDArray[np.bool_], "boolean", 1]
LevelMatrix = Annotated[NDArray[np.int8], "int8", 2]
IndexCube = Annotated[NDArray[np.int64], "int64", 3]
MaskMatrix = Annotated[NDArray[np.bool_], "boolean", 2]
# Half the size, for tables with an entry for each pair and resource.
ShortVector = Annotated[NDArray[np.float32], "float32", 1]
ShortMatrix = Annotated[NDArray[np.float32], "float32", 2]
ShortCube = Annotated[NDArray[np.float32], "float32", 3]
ShortIndices = Annotated[NDArray[np.uint32], "uint32", 1]
ShortIndexMatrix = Annotated[NDArray[np.uint32], "uint32", 2]
