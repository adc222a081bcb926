# The binary form of the values that cross to Python. pystrech/_engine/wire.py describes it.

"""
    encode(value)::Vector{UInt8}

The bytes of `nothing`, a number, a string, an array of floats, or a list or dictionary of these.
"""
function encode(@nospecialize(value::Any))::Vector{UInt8}
    io = IOBuffer()
    write_value(io, value)
    return take!(io)
end

"""
    decode(bytes::Vector{UInt8})::Any

The value in `bytes`. A list becomes a `Vector{Any}`, and a dictionary a `Dict{String,Any}`.
"""
decode(bytes::Vector{UInt8})::Any = read_value(IOBuffer(bytes))

function write_tagged(io::IOBuffer, tag::Char, number::Int)::Nothing
    write(io, UInt8(tag))
    write(io, Int64(number))
    return nothing
end

# One method with branches, since a method for each type would each be compiled at start-up.
function write_value(io::IOBuffer, @nospecialize(value::Any))::Nothing
    if value === nothing
        write(io, UInt8('N'))
    elseif value isa Bool
        write(io, UInt8(value ? 'T' : 'F'))
    elseif value isa Int
        write_tagged(io, 'i', value)
    elseif value isa Float64
        write(io, UInt8('d'))
        write(io, value)
    elseif value isa String
        write_tagged(io, 's', sizeof(value))
        write(io, value)
    elseif value isa Union{Vector{Float64}, Matrix{Float64}}
        write_tagged(io, 'a', ndims(value))
        for dimension in 1:ndims(value)
            write(io, Int64(size(value, dimension)))
        end
        GC.@preserve value unsafe_write(io, pointer(value), sizeof(value))
    elseif value isa Vector{Any}
        write_tagged(io, 'l', length(value))
        for item in value
            write_value(io, item)
        end
    elseif value isa Dict{String, Any}
        write_tagged(io, 'm', length(value))
        for (key, item) in value
            write_value(io, key)
            write_value(io, item)
        end
    else
        write_value(io, Base.invokelatest(wire_form, value))
    end
    return nothing
end

wire_form(value::Integer)::Int = Int(value)
wire_form(value::Real)::Float64 = Float64(value)
wire_form(value::Union{AbstractString, Symbol})::String = String(value)
wire_form(value::Union{AbstractVector, Tuple})::Vector{Any} = Any[value...]
wire_form(value::AbstractDict)::Dict{String, Any} = Dict{String, Any}(value)

read_count(io::IOBuffer)::Int = Int(read(io, Int64))

function read_value(io::IOBuffer)::Any
    tag = Char(read(io, UInt8))
    tag == 'N' && return nothing
    tag == 'T' && return true
    tag == 'F' && return false
    tag == 'i' && return read_count(io)
    tag == 'd' && return read(io, Float64)
    tag == 's' && return String(read(io, read_count(io)))
    tag == 'a' && return read_array(io)
    if tag == 'l'
        items = Any[]
        for _ in 1:read_count(io)
            push!(items, read_value(io))
        end
        return items
    elseif tag == 'm'
        entries = Dict{String, Any}()
        for _ in 1:read_count(io)
            key = read_value(io)::String
            entries[key] = read_value(io)
        end
        return entries
    end
    return error("the message has an unknown tag")
end

function read_array(io::IOBuffer)::Union{Vector{Float64}, Matrix{Float64}}
    dimensions = read_count(io)
    1 <= dimensions <= 2 || throw(ArgumentError("an array must have one or two dimensions"))
    rows = read_count(io)
    array = if dimensions == 1
        Vector{Float64}(undef, rows)
    else
        Matrix{Float64}(undef, rows, read_count(io))
    end
    GC.@preserve array unsafe_read(io, pointer(array), sizeof(array))
    return array
end
