"""Functions of the phases as sparse Fourier series: any network, any coefficient ring."""
