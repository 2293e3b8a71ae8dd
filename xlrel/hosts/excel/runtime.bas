' Every worksheet function comes here. Python gets plain values and never the workbook.
Private Function CallPython(ByVal arguments As Variant) As Variant
    Dim server As Object
    ' A start that failed is not tried again for each of a thousand cells.
    If startFailure <> "" And Abs(Timer - startFailedAt) < 5 Then GoTo noAnswer

    On Error GoTo cannotStart
    Set server = XLPy()
    startFailure = ""
    On Error GoTo callFailed
    CallPython = WithErrors(server.CallUDF("xlrel.hosts.excel.bridge", "dispatch", arguments))
    Exit Function

cannotStart:
    startFailure = Err.Description
    startFailedAt = Timer
callFailed:
    lastFailure = Err.Description
noAnswer:
    If arguments(LBound(arguments)) = "XLREL_ERRORS" Then
        CallPython = Left$("Python did not answer. Run: xlrel doctor. " & lastFailure, 255)
    Else
        CallPython = CVErr(2015)
    End If
End Function

' Value2 keeps dates and currency as the numbers that they are, with all their digits.
Private Function Plain(Optional ByRef argument As Variant) As Variant
    Dim lastRow As Long
    If IsMissing(argument) Then
        Plain = Empty
    ElseIf Not IsObject(argument) Then
        Plain = argument
    ElseIf argument.Areas.Count > 1 Then
        ' Value2 would give the first area alone.
        Plain = CVErr(2023)
    ElseIf argument.Rows.Count = argument.Worksheet.Rows.Count Then
        lastRow = argument.Worksheet.UsedRange.Row + argument.Worksheet.UsedRange.Rows.Count - 1
        Plain = argument.Resize(lastRow).Value2
    Else
        Plain = argument.Value2
    End If
End Function

' xlwings returns one value, a row with one dimension, or rows and columns.
Private Function WithErrors(ByVal result As Variant) As Variant
    Dim i As Long, j As Long
    If Not IsArray(result) Then
        If IsErrorNumber(result) Then result = CVErr(result)
    ElseIf HasColumns(result) Then
        For j = LBound(result, 2) To UBound(result, 2)
            For i = LBound(result, 1) To UBound(result, 1)
                If IsErrorNumber(result(i, j)) Then result(i, j) = CVErr(result(i, j))
            Next i
        Next j
    Else
        For i = LBound(result) To UBound(result)
            If IsErrorNumber(result(i)) Then result(i) = CVErr(result(i))
        Next i
    End If
    WithErrors = result
End Function

' Python sends every number as a Double, so a Long is the number of an error value.
Private Function IsErrorNumber(ByVal item As Variant) As Boolean
    IsErrorNumber = (VarType(item) = vbLong Or VarType(item) = vbInteger)
End Function

Private Function HasColumns(ByRef result As Variant) As Boolean
    On Error GoTo oneDimension
    HasColumns = (UBound(result, 2) >= LBound(result, 2))
    Exit Function
oneDimension:
    HasColumns = False
End Function

' Excel refuses MacroOptions while the add-in is hidden. Help is not worth an error at start-up.
Public Sub Auto_Open()
    On Error Resume Next
    Application.ScreenUpdating = False
    ThisWorkbook.IsAddin = False
    DescribeFunctions
    ThisWorkbook.IsAddin = True
    ThisWorkbook.Saved = True
    Application.ScreenUpdating = True
End Sub

Private Sub Describe(ByVal name As String, ByVal help As String, ByVal argumentHelp As Variant)
    Dim macro As String
    macro = "'" & Replace(ThisWorkbook.Name, "'", "''") & "'!" & name
    If UBound(argumentHelp) < LBound(argumentHelp) Then
        Application.MacroOptions Macro:=macro, Description:=help, Category:="xlrel"
    Else
        Application.MacroOptions Macro:=macro, Description:=help, Category:="xlrel", _
            ArgumentDescriptions:=argumentHelp
    End If
End Sub
