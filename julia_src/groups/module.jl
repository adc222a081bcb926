"One formula for several groups of rows, and errors in the inputs."
module Groups

fit_reply(::Any...)::Union{} = throw(ArgumentError("groups and x_errors are not supported"))

end
