"""One module for each study type: parameters in, result out."""
