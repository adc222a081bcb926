"What the user knows: units, a template and a shape."
module Knowledge end
